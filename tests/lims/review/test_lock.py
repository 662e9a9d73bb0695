"""Signed results stay as they are, whatever is tried on them or happens under them."""

import io
from decimal import Decimal

import pytest
from django.contrib import admin
from django.urls import reverse

from lims.calibration import services as calibration
from lims.core.errors import Refused
from lims.injections import editing
from lims.injections import services as injections
from lims.injections.editing import Edit
from lims.injections.models import Chromatogram
from lims.intake import services as intake
from lims.jobs import queue
from lims.reports import services as reports
from lims.reports.models import Report
from lims.review import services
from lims.review.gathering import gather
from lims.review.models import Decision
from lims.samples import determinations, deviations, registration, series, setup
from lims.samples.models import Analysis, Determination, Deviation, Evaluation, Sample
from tests.lab import BEER
from tests.lims.calibration.bench import at
from tests.lims.review.desk import entered, fresh, injected, pdf_text, reported, sign

WHY = {"reason": "A test"}


@pytest.mark.parametrize("state", ["submitted", "reported", "invalidated"])
def test_no_service_changes_a_locked_sample(bench, reviewer, qa, state):
    sample = injected(bench)
    # Read while the sample was open, as by a page that was left standing.
    stale, analysis = fresh(sample), sample.analyses.get()
    first = analysis.determinations.first()
    peaks, injection, spare = (
        first.chromatogram.current,
        first.chromatogram.injection,
        bench.arrive(at(3, 12), {}),
    )
    services.submit(bench.user, sample) if state == "submitted" else reported(bench.user, reviewer, sample)
    if state == "invalidated":
        services.invalidate(qa, sample, **WHY)
    before = gather(fresh(sample)).sha256
    for attempt in (
        lambda: registration.correct(qa, stale, {"dilution": Decimal(2)}, **WHY),
        lambda: registration.add_method(qa, stale, "iso-7609"),
        lambda: registration.drop_method(qa, analysis, **WHY),
        lambda: registration.choose_analytes(qa, analysis, ["methanol"], **WHY),
        lambda: registration.choose_calibration(qa, analysis, bench.calibration, **WHY),
        lambda: setup.set_up(qa, analysis, {"second_phase": "Seen"}, **WHY),
        lambda: determinations.enter(qa, analysis, {"methanol": "1"}),
        lambda: determinations.assign(qa, spare, analysis),
        lambda: determinations.exclude(qa, first, **WHY),
        lambda: series.start(qa, analysis, **WHY),
        lambda: editing.edit_peaks(qa, peaks, [Edit("remove", 1)], **WHY),
        lambda: injections.choose_peaks(qa, peaks, {"methanol": []}, **WHY),
        lambda: injections.choose_channel(qa, first.chromatogram, peaks.channel, **WHY),
        lambda: injections.correct_time(qa, injection, at(3, 11), **WHY),
        lambda: intake.return_to_inbox(qa, injection, **WHY),
        lambda: intake.receive(qa, io.BytesIO(b"RT\tArea\n3.5\t1\n"), "late.txt", bench.gc, stale),
        lambda: services.cancel(qa, stale, **WHY),
    ):
        with pytest.raises(Refused, match=r"is locked|being reviewed"):
            attempt()
    injections.reprocess(qa, Chromatogram.objects.all(), **WHY)
    queue.drain()
    assert gather(fresh(sample)).sha256 == before
    assert fresh(first.chromatogram).current == peaks


def test_no_page_or_api_call_changes_a_signed_sample(analyst, reviewer, qa, pages, api):
    sample = entered(analyst)
    signed, analysis = reported(analyst, reviewer, sample).approval.sha256, sample.analyses.get()
    browser, program, first = pages(qa), api(qa), analysis.determinations.first()
    for url, body in {
        f"/api/v1/samples/{sample.pk}/determinations/": {"method": BEER, "values": {"methanol": "1"}},
        f"/api/v1/samples/{sample.pk}/analytes/": {"method": BEER, "analytes": ["acetone"], **WHY},
        f"/api/v1/samples/{sample.pk}/methods/": {"method": "iso-7609"},
        f"/api/v1/samples/{sample.pk}/series/": {"method": BEER, **WHY},
        f"/api/v1/samples/{sample.pk}/submit/": {},
        f"/api/v1/determinations/{first.pk}/exclude/": WHY,
    }.items():
        assert b"is locked" in program.post(url, body).content, url
    assert b"is locked" in program.patch(f"/api/v1/samples/{sample.pk}/", {"name": "Other", **WHY}).content
    assert b"is locked" in browser.post(reverse("samples:exclude", args=[first.pk]), WHY, follow=True).content
    assert program.delete(f"/api/v1/samples/{sample.pk}/").status_code == 405
    queue.drain()
    assert gather(fresh(sample)).sha256 == signed


def test_the_admin_changes_nothing_under_a_signature(analyst, reviewer, qa, pages, rf):
    sample = entered(analyst, values=["30", "10.2", "10.4"])
    determinations.exclude(analyst, sample.analyses.get().determinations.first(), **WHY)
    queue.drain()
    (deviation,) = deviations.accept(qa, sample, [hold.key for hold in deviations.open_holds(sample)], **WHY)
    report, browser, request = reported(analyst, reviewer, sample), pages(qa), rf.get("/")
    chosen = {"action": "withdraw", "confirmed": "yes", "_selected_action": deviation.pk, **WHY}
    assert b"is locked" in browser.post(reverse("admin:samples_deviation_changelist"), chosen).content
    for record in (deviation, report, report.approval):
        route = f"admin:{record._meta.app_label}_{record._meta.model_name}"
        assert browser.get(reverse(f"{route}_changelist")).status_code == 200
        assert browser.get(reverse(f"{route}_change", args=[record.pk])).status_code == 200
        for view in ("change", "delete"):
            assert browser.post(reverse(f"{route}_{view}", args=[record.pk]), WHY).status_code == 403
    request.user = qa
    for model in (Sample, Analysis, Determination, Evaluation, Deviation, Decision, Report):
        if admin.site.is_registered(model):
            assert not admin.site.get_model_admin(model).has_change_permission(request), model


def test_a_correction_leaves_the_first_signature_and_report_as_they_were(analyst, reviewer, pages):
    sample = entered(analyst)
    first = reported(analyst, reviewer, sample)
    issued = first.read()
    services.reopen(reviewer, sample, reason="It was diluted twofold.")
    assert fresh(first).standing == "reopened"
    registration.correct(analyst, sample, {"dilution": Decimal(2)}, **WHY)
    second = reported(analyst, reviewer, sample)
    first = fresh(first)
    assert (first.read(), first.replaced_by, first.standing, second.standing) == (
        issued,
        second,
        "replaced",
        "valid",
    )
    assert "(10.3 ± " in pages(analyst).get(first.approval.get_absolute_url()).content.decode()
    text = pdf_text(second.read())
    assert f"replaces {first.number}" in text
    assert "Reason: It was diluted twofold." in text
    assert "is now “(20.6 ± " in text


@pytest.mark.parametrize("wrong", ["calibration", "mix"])
def test_results_on_a_wrong_calibration_or_mix_are_listed_and_flagged(bench, reviewer, qa, pages, wrong):
    sample, unsigned, unrelated = (
        injected(bench, "S-1"),
        injected(bench, "S-2", minute=5),
        entered(bench.user, "S-3"),
    )
    report, signed = reported(bench.user, reviewer, sample), sample.analyses.get().current
    if wrong == "mix":
        record = bench.calibration.injections.first().mix
        calibration.withdraw(qa, record, **WHY)
    else:
        record = bench.calibration
        calibration.withdraw_calibration(qa, record, **WHY)
    queue.drain()
    assert (sample.analyses.get().current, fresh(report).standing) == (signed, "in_doubt")
    page = pages(qa).get(reverse(f"review:on_{wrong}", args=[record.pk])).content.decode()
    assert (sample.code in page, unrelated.code in page, page.count("</span> in doubt")) == (True, False, 1)
    assert (unsigned.code in page) is (wrong == "mix")  # without its calibration it rests on none
    with pytest.raises(Refused, match="Correct the sample first"):
        reports.issue(qa, sample, language="ru")
    assert "S-1 are in doubt" in pages(qa).get("/admin/").content.decode()


def test_a_withdrawn_calibration_flags_even_where_another_gives_the_same_figures(bench, reviewer, qa):
    later = bench.calibrate(
        list({each.mix: None for each in bench.calibration.injections.all()})[::-1], hour=9
    )
    sample = injected(bench)
    report = reported(bench.user, reviewer, sample)
    calibration.withdraw_calibration(qa, later, **WHY)
    queue.drain()
    analysis = sample.analyses.get()
    assert analysis.newer.outcome.facts() == analysis.current.outcome.facts()
    assert fresh(report).standing == "in_doubt"


def test_a_sample_reopened_before_its_report_is_made_gets_none(analyst, reviewer):
    sample = entered(analyst)
    services.submit(analyst, sample)
    approval = sign(reviewer, sample)
    services.reopen(reviewer, sample, **WHY)
    queue.drain()
    assert (approval.reports.get().status, fresh(sample).state) == ("failed", "in_analysis")
    assert "Amended" not in pdf_text(reported(analyst, reviewer, sample).read())
