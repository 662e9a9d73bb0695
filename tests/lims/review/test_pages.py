import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

from lims.core.words import say
from lims.injections import editing
from lims.injections import services as injections
from lims.injections.editing import Edit
from lims.intake import services as intake
from lims.jobs import queue
from lims.review import services
from lims.review.gathering import gather
from lims.review.models import Policy
from lims.samples import determinations, registration, series
from lims.specifications import services as specifications
from tests.lab import BEER, PASSWORD
from tests.lims.calibration.bench import at, day
from tests.lims.review.desk import entered, fresh, injected, register, reported, sign, submitted

WHY = {"reason": "A test"}


def codes(sample):
    queue.drain()
    return [point.code for point in gather(fresh(sample)).points]


def form_of(page):
    """What a browser would send back."""
    fields = {}
    for name, value in re.findall(r'name="(sample|shown-\d+)" value="(\w+)"', page.content.decode()):
        fields.setdefault(name, []).append(value)
    return fields


def test_a_clean_sample_has_nothing_to_point_out(bench):
    assert codes(injected(bench)) == []


def test_what_was_done_to_the_injections_is_pointed_out(bench):
    sample = injected(bench, names=["B-17", "B-71"])
    first = sample.analyses.get().determinations.first().chromatogram
    editing.edit_peaks(bench.user, first.current, [Edit("remove", 1)], **WHY)
    injections.correct_time(bench.user, first.injection, at(3, 10, 5), **WHY)
    left = bench.arrive(at(3, 13), {})
    left.name, left.folded_name = "B-17_3", "b-17_3"
    left.save()
    assert sorted(codes(sample)) == ["manual", "other_name", "time", "unused_injection"]


def test_injections_from_before_the_samples_receipt_are_pointed_out_but_not_held(bench):
    assert codes(injected(bench, received_on=day(2))) == ["before_receipt"] * 2


def test_a_standard_that_was_integrated_by_hand_is_pointed_out(bench):
    sample, standard = injected(bench), bench.calibration.injections.first().chromatogram
    editing.edit_peaks(bench.user, standard.current, [Edit("remove", 1)], **WHY)
    assert codes(sample) == ["manual_standard"]


def test_injections_left_out_of_the_calibration_are_pointed_out(bench):
    used = list(bench.calibration.injections.all())
    unticked = [bench.inject_mix(used[0].mix, at(3, 8, 2)), bench.inject_mix(used[-1].mix, at(3, 9))]
    intake.return_to_inbox(bench.user, used[3].chromatogram.injection, **WHY)
    for hour, minute in ((9, 30), (9, 40), (15, 0)):  # a stability check, and half of the next
        bench.inject_mix(used[2].mix, at(3, hour, minute))
    points = gather(injected(bench)).points
    assert [point.url for point in points if point.code == "standard_left_out"] == [
        each.get_absolute_url() for each in (unticked[0], used[3], unticked[1])
    ]


def test_holds_and_failed_limits_come_before_the_rest(analyst, qa):
    limits = {"limits": [{"of": "methanol", "max": "5"}]}
    specifications.approve(qa, specifications.draft(qa, "Lager", BEER, limits))
    sample = entered(analyst, values=["10", "20", "10", "20"], product="Lager")
    analysis = sample.analyses.get()
    series.start(analyst, analysis, **WHY)
    made = [
        determinations.enter(analyst, analysis, {"methanol": v, "acetone": "3"})
        for v in ("9", "10", "10", "30")
    ]
    determinations.exclude(analyst, made[0], **WHY)
    registration.choose_analytes(analyst, analysis, ["methanol"], **WHY)
    registration.drop_method(analyst, registration.add_method(analyst, sample, "iso-7609"), **WHY)
    registration.correct(analyst, sample, {"dilution": Decimal(2)}, **WHY)
    found = codes(sample)
    assert found[:2] == ["hold", "conformity"]
    assert set(found[2:]) == {
        *("dropped_method", "dilution", "entered", "excluded", "series", "note", "left_out", "not_determined")
    }


def test_samples_are_submitted_and_signed_in_bulk(analyst, reviewer, pages):
    samples = [entered(analyst, code) for code in ("A-1", "A-2", "A-3")]
    register(analyst, "Not begun")
    bench, desk = pages(analyst), pages(reviewer)
    bench.post("/review/submit/", form_of(bench.get("/review/")))
    page = desk.get("/review/sign/", form_of(desk.get("/review/")))
    form = form_of(page) | {"password": PASSWORD}
    form["sample"].pop()
    assert (
        b"2 samples are approved" in desk.post(page.wsgi_request.get_full_path(), form, follow=True).content
    )
    assert [fresh(each).state for each in samples] == ["approved", "approved", "submitted"]


def test_a_change_is_not_missed_behind_a_mistyped_password(analyst, reviewer, pages):
    sample, desk = submitted(analyst), pages(reviewer)
    form = form_of(desk.get(url := f"/review/{sample.pk}/"))
    services.send_back(analyst, sample, **WHY)
    services.submit(analyst, sample)
    assert b"Changed since you opened" in desk.post(url, form | {"password": "wrong"}).content


@pytest.mark.parametrize("ticked", [[], ["x"], ["²"], ["9" * 30], ["404"]])
def test_nothing_ticked_gives_a_message(reviewer, pages, ticked):
    assert (
        b"Tick the samples" in pages(reviewer).get("/review/sign/", {"sample": ticked}, follow=True).content
    )
    assert (
        b"Choose from 1 to"
        in pages(reviewer).post("/review/submit/", {"sample": ticked}, follow=True).content
    )


def test_the_api_goes_through_review(analyst, reviewer, api):
    sample = entered(analyst)
    url, program = f"/api/v1/samples/{sample.pk}/", api(reviewer)
    assert api(analyst).post(f"{url}submit/").status_code == 201
    review = program.get(f"{url}review/").json()
    assert (review["authors"], review["obstacle"], review["points"][0]["code"]) == (
        ["analyst"],
        None,
        "entered",
    )
    signed = program.post(f"{url}approve/", {"sha256": review["sha256"], "password": PASSWORD}).json()
    assert (signed["sha256"], signed["meaning"]) == (review["sha256"], review["meaning"])
    assert program.post(f"{url}reopen/", WHY).json()["revision"] == 2
    steps = program.get("/api/v1/decisions/", {"sample": sample.pk}).json()["results"]
    assert [each["kind"] for each in steps] == ["reopened", "approved", "submitted"]


@pytest.mark.parametrize(
    ("step", "state", "allowed"),
    [
        ("submit", "open", "analyst reviewer qa"),
        ("return", "submitted", "reviewer qa"),
        ("cancel", "open", "reviewer qa"),
        ("reopen", "reported", "reviewer qa"),
        ("invalidate", "reported", "qa"),
    ],
)
def test_each_step_is_for_its_roles(analyst, reviewer, qa, agent, second, pages, api, step, state, allowed):
    for user in (analyst, reviewer, qa, agent):
        for client, url in ((pages(user), "/review/{}/{}/"), (api(user), "/api/v1/samples/{}/{}/")):
            sample = entered(second, f"{user} {url[:4]}")
            if state != "open":
                services.submit(second, sample) if state == "submitted" else reported(second, qa, sample)
            before = fresh(sample).state
            client.post(url.format(sample.pk, step), WHY)
            assert (fresh(sample).state != before) is (user.role in allowed.split()), (user, url)


def test_qa_relaxes_the_rule_at_the_desk_with_a_reason(qa, pages):
    desk = pages(qa)
    url = desk.get(reverse("admin:review_policy_changelist")).url
    assert desk.post(url, {"one_person": "on"}).status_code == 200
    assert not Policy.current().one_person
    desk.post(url, {"one_person": "on", **WHY})
    assert Policy.current().one_person


@pytest.mark.parametrize(
    "url", ["/review/", "/reports/", "/api/v1/reports/", "/api/v1/decisions/", "/admin/reports/report/"]
)
def test_lists_take_as_many_queries_for_more_rows(analyst, qa, pages, url):
    client, counts = pages(qa), []
    for batch in ("A", "BCD"):
        for code in batch:
            entered(analyst, f"{code}1")
            submitted(analyst, f"{code}2")
            reported(analyst, qa, entered(analyst, f"{code}3"))
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_desk_shows_a_signature_and_its_links_in_the_readers_language(analyst, qa, reviewer, pages):
    sample = submitted(analyst)
    decision = sign(reviewer, sample)
    address = reverse("admin:review_decision_change", args=[decision.pk])
    page = pages(qa).get(address, headers={"Accept-Language": "ru"}).text
    with translation.override("ru"):
        assert say(decision.meaning) in page
    assert str(decision.meaning) not in page
    assert f'<a href="{reverse("admin:samples_sample_change", args=[sample.pk])}">{sample.code}</a>' in page
