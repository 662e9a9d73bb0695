import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from lims.calibration import services, urls
from lims.calibration.models import Calibration, Mix, ReagentLot, Solvent, StabilityCheck
from lims.jobs import queue
from tests.lims.calibration.bench import WEIGHING_ORDER, approve, at, day, readings

WITHOUT_RECORD = [pattern.name for pattern in urls.urlpatterns if not pattern.pattern.converters]


def url(name, *args):
    return reverse(f"calibration:{name}", args=args)


def as_opened(client, address):
    """What the form sends if nothing is typed."""
    form = client.get(address).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


@pytest.mark.parametrize("name", WITHOUT_RECORD)
def test_pages_open_in_an_empty_lab_after_logging_in(pages, analyst, client, name):
    assert pages(analyst).get(url(name)).status_code == 200
    assert client.get(url(name)).status_code == 302


def test_every_link_leads_to_a_page(bench, pages, qa):
    lot = services.add_lot(qa, ReagentLot(substance="acetone", number="<b>1</b>", expires_on=day(40)))
    mixes = bench.weigh(code="<b>A", readings=readings({"acetone": lot}))
    bench.calibrate(mixes)
    bench.check(mixes[1], 2, methanol=0.5)
    bench.blank(at(2, 9), methanol=1)
    client, seen = pages(qa), set()
    waiting = {url("list"), "/admin/calibration/"}
    while waiting:
        seen.add(address := waiting.pop())
        page = client.get(address)
        assert page.status_code == 200, address
        assert "<b>" not in page.text, address
        links = re.findall(r'href="(/(?:calibration|mixes|admin/calibration)/[^"?]*)"', page.text)
        waiting |= {link for link in links if not link.endswith("/history/")} - seen
    assert {url("check", StabilityCheck.objects.first().pk), url("lot", lot.pk), url("blanks")} <= seen


def test_solvents_and_readings_as_people_type_them(bench, pages, analyst):
    client = pages(analyst)
    typed = as_opened(client, url("make_solvents")) | {"ethanol_pct": "96,0", "value-3": "0,001"}
    assert "Choose the unit" in client.post(url("make_solvents"), typed).text
    typed["unit-3"] = "percent_by_volume"
    assert "Say on which basis" in client.post(url("make_solvents"), typed).text
    client.post(url("make_solvents"), typed | {"basis": "anhydrous"})
    assert Solvent.objects.count() == 2

    typed = as_opened(client, url("weigh")) | {"tare": "50,1000", "unit": "mg"}
    assert [typed[f"analyte-{row}"] for row in range(13)] == WEIGHING_ORDER
    typed |= {f"reading-{row}": f"50,{1500 + 500 * row}" for row in range(13)}
    assert "I have checked the readings" in client.post(url("weigh"), typed).text  # grams, taken for mg
    unfinished = client.post(url("weigh"), typed | {"unit": "g", "reading-12": ""})
    assert "There is no reading for: Acetaldehyde" in unfinished.text
    page = client.post(url("weigh"), typed | {"unit": "g"}, follow=True)
    # 0.001 % is 7.92 mg/dm³ of anhydrous alcohol, and 40 % of that is in the solvent.
    assert "(50250.0 − 50200.0)·1000/100 + 3.168 = 503.168" in page.text
    assert "already" in client.post(url("weigh"), typed | {"unit": "g"}).text  # sent twice
    assert Mix.objects.count() == 4


def test_a_tick_confirms_only_what_it_was_asked_about(bench, pages, analyst):
    client = pages(analyst)
    bench.solvents()
    typed = as_opened(client, url("weigh")) | {"tare": "0", "unit": "mg"}
    typed |= {f"reading-{row}": 50 * (row + 1) for row in range(10)} | {"reading-10": 650, "reading-11": 6000}

    def agree(page, **changed):
        boxes = re.findall(r'type="checkbox" name="(\w+)" value="(\w+)"', page.text)
        return client.post(url("weigh"), typed | dict(boxes) | changed)

    page = agree(client.post(url("weigh"), typed))
    assert not Mix.objects.exists()
    assert [told.split()[0] for told in page.context["form"].errors["confirmed"]] == ["150", "5350"]
    slip = agree(page, **{"reading-11": 60000}).context["form"]
    assert [told.split()[0] for told in slip.errors["confirmed"]] == ["150", "59350"]
    assert (slip["confirmed"].value(), slip["partial"].value()) == (False, True)
    agree(page)
    assert len(bench.mix("MIX1-1").concentrations) == 12


def test_a_named_row_of_a_certified_mix_is_never_dropped(pages, analyst, qa):
    method = {"key": "own", "title": "Own", "unit": "mg/L", "open_analytes": True, "bands": [{"r": 10}]}
    approve(qa, method)
    client, address = pages(analyst), url("add_certified") + "?method=own"
    typed = as_opened(client, address) | {"expires_on": day(-30), "analyte-0": "octanol"}
    typed |= {"analyte-1": "decanol", "value-1": "98"}
    assert list(client.post(address, typed).context["form"].errors) == ["value-0"]
    client.post(address, typed | {"every": "100"})
    assert Mix.objects.get().concentrations == {"octanol": 100, "decanol": 98}


def test_a_certified_mix_and_its_dilution(bench, pages, analyst):
    client = pages(analyst)
    bench.solvents()
    typed = as_opened(client, url("add_certified")) | {
        "expires_on": day(-30),
        "every": "100",
        "value-3": "98,5",
    }
    client.post(url("add_certified"), typed)
    address = url("dilute", Mix.objects.get().pk)
    client.post(address, as_opened(client, address))
    dilution = Mix.objects.get(kind="diluted")
    assert (dilution.concentrations["methanol"], dilution.concentrations["acetone"]) == (Decimal("9.85"), 10)
    assert dilution.expires_on == day(-30)


def test_the_last_session_is_offered_and_the_page_follows_the_worker(bench, mixes, pages, analyst):
    client = pages(analyst)
    bench.inject_mix(mixes[1], at(3, 8))
    assert " checked" not in client.get(url("new")).text  # one mix alone is a stability check
    bench.inject_mix(bench.weigh(days_ago=90)[1], at(2, 7))
    session = {str(link.pk) for link in bench.inject_all(mixes, days_ago=2)}
    assert set(re.findall(r'value="(\d+)" checked', client.get(url("new")).text)) == session
    assert "Tick the injections to calibrate" in client.post(url("new")).text
    page = client.post(url("new"), {"injections": session}, follow=True)
    assert "being fitted" in page.text
    address, shown = Calibration.objects.get().get_absolute_url(), {"X-Shown": page.context["state"]}
    assert client.get(address, headers=shown).status_code == 204
    queue.drain()
    assert client.get(address, headers=shown).text.count("<svg") == 13
    client.post(address + "withdraw/", {"reason": "Septum leaked"})
    assert "Septum leaked" in client.get(address).text


def test_lists_take_no_more_queries_as_the_lab_grows(bench, mixes, calibration, pages, api, analyst):
    browser, program = pages(analyst), api(analyst)
    routes = (
        "reagent-lots",
        "solvents",
        "mixes",
        "mix-injections",
        "calibrations",
        "stability-checks",
        "blanks",
    )
    calls = [(browser, url(name)) for name in WITHOUT_RECORD] + [(program, f"/api/v1/{r}/") for r in routes]

    def work_and_count(days_ago):
        services.add_lot(analyst, ReagentLot(substance="acetone", number=str(days_ago)))
        bench.calibrate(days_ago=days_ago, hour=6)
        bench.check(mixes[1], days_ago)
        bench.blank(at(days_ago, 9))
        counts = {}
        for client, address in calls:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            counts[address] = len(queries)
        return counts

    assert work_and_count(2) == work_and_count(1)
