"""Each way in which a reviewer could come to approve their own work."""

import io
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from lims.core.errors import Refused
from lims.injections import editing
from lims.injections import services as injections
from lims.injections.editing import Edit
from lims.intake import services as intake
from lims.jobs import queue
from lims.review import services
from lims.review.authors import authors
from lims.review.gathering import gather
from lims.samples import determinations, deviations, registration, series, setup
from tests.lab import PASSWORD
from tests.lims.calibration.bench import ANALYTES, at
from tests.lims.injections import kit
from tests.lims.review.desk import entered, fresh, injected, pdf_text, register, reported, sign, submitted

WHY = {"reason": "A test"}


def upload(user, bench, sample, *, addressed=True):
    table = "RT\tArea\n" + "".join(f"{time}\t100.{sample.pk}1\n" for time in kit.RETENTION.values())
    intake.receive(user, io.BytesIO(table.encode()), "late.txt", bench.gc, sample if addressed else None)
    queue.drain()


def upload_for_another_to_assign(user, bench, sample, analysis, first):
    upload(user, bench, sample, addressed=False)
    intake.assign(bench.user, bench.gc.injections.filter(purpose="waiting"), sample)


def exclude_and_count_again(user, bench, sample, analysis, first):
    determinations.exclude(user, first, **WHY)
    determinations.include(bench.user, first, **WHY)


def dilute_and_undo(user, bench, sample, analysis, first):
    registration.correct(user, sample, {"dilution": Decimal(2)}, **WHY)
    registration.correct(bench.user, sample, {"dilution": Decimal(1)}, **WHY)


def edit_and_have_it_restored(user, bench, sample, analysis, first):
    edited = editing.edit_peaks(user, first.chromatogram.current, [Edit("remove", 1)], **WHY)
    editing.restore(bench.user, edited, **WHY)


def drop_a_method(user, bench, sample, analysis, first):
    registration.drop_method(user, registration.add_method(bench.user, sample, "iso-7609"), **WHY)


WAYS = {
    "enter": lambda user, bench, sample, analysis, first: determinations.enter(
        user, analysis, {"methanol": "10"}
    ),
    "upload": lambda user, bench, sample, analysis, first: upload(user, bench, sample),
    "upload for another to assign": upload_for_another_to_assign,
    "assign": lambda user, bench, sample, analysis, first: determinations.assign(
        user, bench.arrive(at(3, 12), dict.fromkeys(ANALYTES, 10)), analysis
    ),
    "rename": lambda user, bench, sample, analysis, first: injections.choose_peaks(
        user,
        first.chromatogram.current,
        {"acetone": [kit.number_at(first.chromatogram.current, 2.7) - 1]},
        **WHY,
    ),
    "edit": edit_and_have_it_restored,
    "time": lambda user, bench, sample, analysis, first: injections.correct_time(
        user, first.chromatogram.injection, at(3, 10, 5), **WHY
    ),
    "exclude": exclude_and_count_again,
    "dilution": dilute_and_undo,
    "calibration": lambda user, bench, sample, analysis, first: registration.choose_calibration(
        user, analysis, bench.calibration, **WHY
    ),
    "analytes": lambda user, bench, sample, analysis, first: registration.choose_analytes(
        user, analysis, ["methanol"], **WHY
    ),
    "set up": lambda user, bench, sample, analysis, first: setup.set_up(
        user, analysis, {"second_phase": "Seen"}, **WHY
    ),
    "drop a method": drop_a_method,
}


def test_any_hand_in_the_work_bars_the_approval(bench, reviewer, second, qa):
    """One test for them all, since the calibration takes most of the time."""
    for place, (way, act) in enumerate(WAYS.items()):
        bench.calibration.refresh_from_db()
        sample = injected(bench, f"B{place}x", minute=place)
        analysis = sample.analyses.get()
        assert authors(sample) == [bench.user]
        act(reviewer, bench, sample, analysis, analysis.determinations.first())
        queue.drain()
        services.submit(bench.user, sample)
        if holds := deviations.open_holds(sample):
            deviations.accept(qa, sample, [hold.key for hold in holds], **WHY)
        assert "someone else must approve" in str(services.obstacle(reviewer, sample)), way
        with pytest.raises(Refused, match="someone else must approve"):
            sign(reviewer, sample)
        assert not sign(second, sample).own_work, way


def test_starting_a_series_bars_the_approval(analyst, reviewer):
    sample = entered(analyst, values=["10", "20", "10", "20"])
    series.start(reviewer, sample.analyses.get(), **WHY)
    assert reviewer in authors(sample)


@pytest.mark.parametrize(("dilution", "barred"), [("1.0", False), ("5", True)])
def test_registering_counts_only_with_a_dilution_factor(reviewer, dilution, barred):
    assert (reviewer in authors(register(reviewer, dilution=Decimal(dilution)))) is barred


def test_whoever_submits_cannot_approve(analyst, qa):
    sample = entered(analyst)
    services.submit(qa, sample)
    with pytest.raises(Refused, match="someone else must approve"):
        sign(qa, sample)


def test_work_on_an_earlier_revision_still_counts(analyst, reviewer, second):
    sample = entered(reviewer)
    reported(analyst, second, sample)
    services.reopen(second, sample, **WHY)
    services.submit(analyst, sample)
    with pytest.raises(Refused, match="someone else must approve"):
        sign(reviewer, sample)
    assert sign(second, sample).revision == 2


def test_a_promotion_or_a_new_name_changes_nothing(analyst):
    sample = submitted(analyst)
    analyst.role, analyst.username = "qa", "boss"
    analyst.save()
    with pytest.raises(Refused, match="someone else must approve"):
        sign(analyst, sample)


def test_oversight_is_not_work(analyst, reviewer):
    sample = entered(analyst, values=["30", "10.2", "10.4"])
    determinations.exclude(analyst, sample.analyses.get().determinations.first(), **WHY)
    registration.correct(reviewer, sample, {"customer": "Spelt right"}, **WHY)
    services.submit(analyst, sample)
    services.send_back(reviewer, sample, **WHY)
    services.submit(analyst, sample)
    deviations.accept(reviewer, sample, [hold.key for hold in deviations.open_holds(sample)], **WHY)
    assert not sign(reviewer, sample).own_work


def test_no_route_lets_an_author_sign(reviewer, pages, api):
    sample = submitted(reviewer)
    shown = gather(sample).sha256
    form = {"sample": sample.pk, f"shown-{sample.pk}": shown, "password": PASSWORD}
    for url in (f"/review/{sample.pk}/", f"/review/sign/?sample={sample.pk}"):
        assert b"someone else must approve" in pages(reviewer).post(url, form, follow=True).content
    answer = api(reviewer).post(
        f"/api/v1/samples/{sample.pk}/approve/", {"sha256": shown, "password": PASSWORD}
    )
    assert "someone else must approve" in answer.json()["non_field_errors"][0]
    assert fresh(sample).state == "submitted"


def test_a_one_person_lab_may_and_its_reports_say_so(analyst, reviewer, qa):
    with pytest.raises(PermissionDenied):
        services.set_policy(reviewer, one_person=True, **WHY)
    services.set_policy(qa, one_person=True, **WHY)
    assert "No second person" in pdf_text(reported(qa, qa, entered(qa, "A")).read())
    assert "No second person" not in pdf_text(reported(analyst, qa, entered(analyst, "B")).read())
    with pytest.raises(PermissionDenied):
        sign(analyst, submitted(analyst, "C"))
