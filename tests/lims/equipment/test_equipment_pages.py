from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from lims.audit.models import Entry
from lims.equipment import services
from lims.equipment.models import Balance, Column, Instrument, Room, RoomReading, Verification
from tests.forms import inputs, queries, submit
from tests.lab import BEER, ago, equip, good_reading


def url(name, *records):
    return reverse(f"equipment:{name}", args=[record.pk for record in records])


@pytest.fixture
def every_page(gc, analyst):
    balance, column = services.save_equipment(analyst, Balance(code="B-1")), Column.objects.get()
    about = {
        gc: ["instrument", "edit_instrument", "verify_instrument", "add_logbook"],
        balance: ["balance", "edit_balance", "verify_balance"],
        column: ["column", "edit_column"],
        gc.room: ["edit_room"],
        gc.verifications.get(): ["withdraw_verification"],
        gc.logbook.first(): ["withdraw_logbook"],
        gc.conditions.get(): ["withdraw_conditions"],
        gc.room.readings.first(): ["withdraw_reading"],
    }
    plain = ["list", "rooms", "add_reading", "add_room", "add_instrument", "add_balance", "add_column"]
    return [
        *map(url, plain),
        *(url(name, record) for record, names in about.items() for name in names),
        f"{url('add_conditions', gc)}?method={BEER}",
    ]


def test_staff_open_every_page_and_an_agent_none(every_page, pages, client, analyst, reviewer, qa, agent):
    for user, status in ((analyst, 200), (reviewer, 200), (qa, 200), (agent, 403)):
        browser = pages(user)
        assert {page: browser.get(page).status_code for page in every_page} == dict.fromkeys(
            every_page, status
        )
    assert {browser.post(page).status_code for page in every_page} == {403}
    assert {client.get(page).status_code for page in every_page} == {302}


def test_the_first_instrument_brings_its_room(pages, analyst):
    answer = submit(pages(analyst), url("add_instrument"), code="ГХ-1", new_room="Комната 2")
    gc = Instrument.objects.get()
    assert (answer.url, gc.code, gc.room.name, gc.in_use) == (
        gc.get_absolute_url(),
        "ГХ-1",
        "Комната 2",
        True,
    )


def test_a_refused_instrument_leaves_no_new_room(gc, pages, analyst):
    answer = submit(pages(analyst), url("add_instrument"), code="gc-1", new_room="Cellar")
    assert answer.context["form"].errors == {"code": ["“GC-1” exists already."]}
    assert Room.objects.count() == 1


@pytest.mark.parametrize("both", [True, False])
def test_an_instrument_is_in_one_room(gc, pages, analyst, both):
    rooms = {"room": gc.room_id, "new_room": "Cellar"} if both else {}
    answer = submit(pages(analyst), url("add_instrument"), code="GC-2", **rooms)
    assert answer.context["form"].errors == {"room": ["Either choose a room or name a new one."]}


def test_an_instrument_moves_to_a_new_room(gc, pages, analyst):
    submit(pages(analyst), url("edit_instrument", gc), room="", new_room="Cellar", reason="moved")
    assert Instrument.objects.get().room.name == "Cellar"


def test_a_correction_needs_a_reason_which_the_trail_keeps(gc, pages, analyst):
    browser = pages(analyst)
    assert "reason" in submit(browser, url("edit_instrument", gc), serial="77").context["form"].errors
    submit(browser, url("edit_instrument", gc), serial="77", reason="from the plate")
    entry = Entry.objects.first()
    assert (entry.user, entry.before, entry.after) == (analyst, {"serial": ""}, {"serial": "77"})
    assert entry.reason == "from the plate"


def test_an_edit_from_an_old_page_does_not_undo_a_newer_one(gc, pages, analyst, reviewer):
    first, edit = pages(analyst), url("edit_instrument", gc)
    opened = first.get(edit)
    submit(pages(reviewer), edit, serial="77", reason="plate")
    assert "Someone has changed this" in submit(first, edit, page=opened, name="Crystal", reason="x").text
    assert Instrument.objects.get().serial == "77"


def test_only_qa_gives_an_instrument_its_agent(gc, pages, analyst, qa, agent):
    submit(pages(analyst), url("edit_instrument", gc), agent=agent.pk, reason="x")
    assert Instrument.objects.get().agent is None
    submit(pages(qa), url("edit_instrument", gc), agent=agent.pk, reason="x")
    submit(pages(analyst), url("edit_instrument", gc), serial="1", reason="x")
    assert Instrument.objects.get().agent == agent


def test_a_column_takes_decimal_commas(pages, analyst):
    submit(pages(analyst), url("add_column"), code="W", phase="peg", length_m="50", bore_mm="0,320")
    assert str(Column.objects.get().bore_mm) == "0.320"


@pytest.mark.parametrize(
    ("days", "words"), [(-1, "ran out on"), (0, "runs out on"), (30, "runs out on"), (31, "verified until")]
)
def test_a_balance_shows_how_long_it_is_verified(pages, analyst, days, words):
    balance, browser = services.save_equipment(analyst, Balance(code="B-1")), pages(analyst)
    assert "not verified" in browser.get(url("list")).text
    until = timezone.localdate() + timedelta(days=days)
    submit(browser, url("verify_balance", balance), verified_on="2020-01-01", valid_until=until)
    assert f"{words} {until}" in browser.get(url("balance", balance)).text


def test_a_verification_cannot_end_before_it_starts(gc, pages, analyst):
    answer = submit(
        pages(analyst), url("verify_instrument", gc), verified_on="2024-02-02", valid_until="2024-02-01"
    )
    assert list(answer.context["form"].errors) == ["valid_until"]


def test_a_withdrawn_verification_stays_on_the_page_and_counts_no_more(gc, pages, analyst):
    browser = pages(analyst)
    submit(browser, url("withdraw_verification", gc.verifications.get()), reason="<b>another GC</b>")
    page = browser.get(url("instrument", gc)).text
    assert "Withdrawn: &lt;b&gt;another GC&lt;/b&gt;" in page
    assert "not verified" in page
    assert Verification.objects.count() == 1


def test_run_conditions_start_from_the_standard_then_from_the_last(pages, analyst):
    gc, browser = equip(analyst, method_key="iso-7609"), pages(analyst)
    form = f"{url('add_conditions', gc)}?method={BEER}"
    typed = inputs(browser.get(form))
    # GOST R 57893, 8.1: 70 °C for 6 min, then 12 °C/min to 180 °C, held for 15 min.
    oven = ("oven_start_c", "oven_start_hold_min", "ramp_c_per_min", "oven_end_c", "oven_end_hold_min")
    assert [typed[name][0] for name in oven] == ["70", "6", "12", "180", "15"]
    submit(browser, form, carrier_flow="1,45")
    assert gc.conditions.get(method_key=BEER).carrier_flow == Decimal("1.45")
    assert inputs(browser.get(form))["carrier_flow"] == ["1.45"]


@pytest.mark.parametrize("kind", ["packed", "capillary"])
def test_a_methods_advice_shows_for_the_kind_of_column_installed(pages, analyst, kind):
    gc, browser = equip(analyst, method_key="gost-31663", kind=kind), pages(analyst)
    conditions = browser.get(f"{url('add_conditions', gc)}?method=gost-31663").text
    conditioning = browser.get(f"{url('add_logbook', gc)}?kind=conditioned").text
    assert ("Injector 200–230 °C" in conditions) == ("16 h at 185 °C" in conditioning) == (kind == "packed")
    assert ("Heat at 3 °C/min" in conditioning) == (kind == "capillary")
    assert "Purge a new column" not in conditioning  # for beer, which this instrument does not run


@pytest.mark.parametrize("wrong", [{"oven_end_c": ""}, {"oven_end_c": "70"}, {"oven_start_c": "hot"}])
def test_an_impossible_oven_programme_is_refused(pages, analyst, wrong):
    gc = equip(analyst, method_key="iso-7609")
    answer = submit(pages(analyst), f"{url('add_conditions', gc)}?method={BEER}", wrong)
    assert list(answer.context["form"].errors) == list(wrong)


def test_the_link_of_a_hold_opens_the_reading_on_its_day(gc, pages, analyst):
    browser = pages(analyst)
    submit(browser, f"{url('add_reading')}?day=2024-03-05", temperature_c="21,5")
    reading = RoomReading.objects.get(temperature_c="21.5")
    assert (reading.room, reading.at.date()) == (gc.room, date(2024, 3, 5))
    for odd in ("?day=nonsense", "?day=9999-12-31", "?room=0", "?room=" + "9" * 30, "?page=x"):
        assert (
            browser.get(url("add_reading") + odd).status_code
            == browser.get(url("rooms") + odd).status_code
            == 200
        )


def test_a_reading_out_of_limits_is_kept_and_pointed_out(gc, pages, analyst):
    browser = pages(analyst)
    figures = {"pressure_kpa": 100, "humidity_pct": 80, "voltage_v": 220, "frequency_hz": 50}
    submit(browser, url("add_reading"), figures, temperature_c="25,1")
    page = browser.get(url("rooms"))
    assert "put on hold. GOST R 57893-2017: Temperature, °C: 25.1; the method requires 15 to 25." in page.text
    (judged,) = (item for item in page.context["judged"] if item.findings)
    assert [at_fault for _, at_fault in judged.cells] == [True, False, False, False, False]


@pytest.mark.parametrize(
    "typed", [{}, {"humidity_pct": "101"}, {"temperature_c": "20", "at": "2190-01-01T10:00"}]
)
def test_an_empty_or_impossible_reading_is_refused(gc, pages, analyst, typed):
    assert submit(pages(analyst), url("add_reading"), typed).context["form"].errors


def test_a_reading_needs_a_room_first(pages, analyst):
    assert pages(analyst).get(url("add_reading")).url == url("add_room")


def test_pages_need_no_more_queries_in_a_larger_lab(gc, pages, analyst):
    browser = pages(analyst)
    services.save_equipment(analyst, Balance(code="B"))
    shown = [url("list"), url("rooms"), url("instrument", gc), url("column", Column.objects.get())]
    before = [queries(browser, page) for page in shown]
    for number in range(3):
        equip(analyst, f"GC-{number + 2}")
        services.save_equipment(analyst, Balance(code=f"B-{number}"))
        services.record(analyst, good_reading(gc.room, ago(days=number)))
        submit(browser, f"{url('add_logbook', gc)}?kind=conditioned")
    assert gc.logbook.count() == 5
    assert [queries(browser, page) for page in shown] == before
