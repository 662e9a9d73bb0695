from decimal import Decimal

import pytest

from lims.audit import trail
from lims.audit.models import Entry
from lims.calibration import jobs, services
from lims.calibration.models import MixInjection, ReagentLot
from lims.calibration.quantify import calibration_choices, quantify
from lims.core.errors import Refused
from lims.equipment import services as equipment
from lims.equipment.history import History
from lims.equipment.models import Column, LogbookEntry, RunConditions
from lims.injections import services as injections
from lims.injections.measures import Measure
from lims.jobs import queue
from tests.lab import BEER, equip, good_reading
from tests.lims.calibration.bench import ANALYTES, at, codes, day, readings, revise_beer
from tests.lims.injections import kit

State = Measure.State


def test_a_sample_on_the_day_of_its_calibration_has_values_and_no_holds(bench, mixes, calibration):
    result = bench.quantify(bench.sample(at(3, 12), methanol=12.5, acetone=0))
    assert result.values["methanol"].value == Decimal("12.5")
    assert str(result.values["methanol"].working[-1].calculation) == "125/10 = 12.5"
    assert result.values["acetone"].state is State.ABSENT
    assert list(result.values) == ANALYTES
    assert result.holds == []
    assert not any(measure.holds for measure in result.values.values())
    assert result.rests_on == [calibration, *mixes]
    assert (calibration.started_at, calibration.made_at) == (at(3, 8), at(3, 8, 35))


def test_quantify_takes_few_queries(bench, mixes, calibration, django_assert_max_num_queries):
    bench.check(mixes[1], 2)
    bench.blank(at(2, 9))
    sample, history = bench.sample(at(2, 12)), History(bench.gc)
    with django_assert_max_num_queries(9):
        assert quantify(sample, history).holds == []


def test_before_any_calibration_found_peaks_are_undecided(bench, calibration):
    result = bench.quantify(bench.sample(at(3, 7), acetone=0))
    assert result.values["methanol"].state is State.UNDECIDED
    assert "Make one, or choose another" in str(result.values["methanol"].why)
    assert result.values["acetone"].state is State.ABSENT
    assert codes(result.holds) == ["no_calibration"]


def test_a_later_calibration_can_be_chosen_with_a_hold(bench, calibration):
    early, late = bench.sample(at(3, 7)), bench.sample(at(3, 12))
    assert calibration_choices(early) == [calibration]
    result = bench.quantify(early, calibration)
    assert result.values["methanol"].value == 10
    assert codes(result.holds) == ["chosen_calibration", "no_stability_check"]
    assert bench.quantify(late, calibration).holds == []


def test_a_calibration_far_off_or_withdrawn_cannot_be_chosen(bench, analyst, calibration):
    ancient, recent = bench.sample(at(60, 7)), bench.sample(at(3, 12))
    assert calibration_choices(ancient) == []
    assert bench.quantify(ancient, calibration).values["methanol"].state is State.UNDECIDED
    services.withdraw_calibration(analyst, calibration, reason="Leak")
    assert "withdrawn" in str(bench.quantify(recent, calibration).values["methanol"].why)


def test_areas_in_another_unit_give_no_number(bench, calibration):
    methanol = bench.quantify(bench.sample(at(3, 12), {"unit": "µV·s"})).values["methanol"]
    assert (methanol.state, methanol.value) == (State.UNDECIDED, None)
    assert "µV·s" in str(methanol.why)


def test_a_calibration_does_not_mix_units_either(bench, mixes):
    links = [bench.inject_mix(mixes[1], at(3, 8)), bench.inject_mix(mixes[0], at(3, 9), unit="µV·s")]
    assert bench.calibrate(injections=links).current.curves == {}
    assert "different kinds" in str(bench.quantify(bench.sample(at(3, 12))).values["methanol"].why)


def test_the_latest_calibration_applies_until_it_is_withdrawn(bench, analyst, mixes, calibration, announced):
    later = bench.calibrate(mixes, days_ago=2)
    assert not announced(at(3, 12))
    sample = bench.sample(at(2, 12))
    assert bench.quantify(sample).rests_on[0] == later
    services.withdraw_calibration(analyst, later, reason="Wrong vials")
    assert announced(at(3, 12))  # it may have been chosen for that day
    assert bench.quantify(sample).rests_on[0] == calibration


def test_a_calibration_runs_out_after_its_days(bench):
    bench.calibrate(days_ago=16)
    assert "stale_calibration" not in bench.holds(bench.sample(at(2, 8, 35)))
    assert "stale_calibration" in bench.holds(bench.sample(at(2, 8, 36)))


@pytest.mark.parametrize(("kind", "ends"), [("repair", True), ("reagents", True), ("maintenance", False)])
def test_the_logbook_can_end_a_calibration(bench, analyst, calibration, kind, ends):
    before, after = bench.sample(at(3, 10)), bench.sample(at(3, 12))
    equipment.record(analyst, LogbookEntry(instrument=bench.gc, kind=kind, at=at(3, 11)))
    assert bench.holds(before) == []
    assert bench.holds(after) == (["stale_calibration"] if ends else [])


@pytest.mark.parametrize(("oven", "expected"), [(75, []), (80, ["stale_calibration"])])
def test_only_run_conditions_that_differ_end_it(bench, analyst, calibration, oven, expected):
    conditions = RunConditions(
        instrument=bench.gc, method_key=BEER, since=at(3, 11), oven_start_c=Decimal(oven)
    )
    equipment.record(analyst, conditions)
    assert bench.holds(bench.sample(at(3, 12))) == expected


def test_going_back_to_its_run_conditions_does_not_revive_it(bench, analyst, calibration):
    for hour, oven in ((10, 80), (11, 75)):
        about = {"instrument": bench.gc, "method_key": BEER, "since": at(3, hour)}
        equipment.record(analyst, RunConditions(**about, oven_start_c=Decimal(oven)))
    assert bench.holds(bench.sample(at(3, 12))) == ["stale_calibration"]


def test_another_column_has_no_calibration(bench, analyst, calibration):
    column = Column(code="New", phase="peg", length_m=Decimal(50), bore_mm=Decimal("0.32"))
    column = equipment.save_equipment(analyst, column)
    equipment.record(
        analyst, LogbookEntry(instrument=bench.gc, kind="installed", column=column, at=at(3, 11))
    )
    assert bench.holds(bench.sample(at(3, 12))) == ["no_calibration"]


def test_a_bad_read_back_holds_its_analyte_alone_until_the_peaks_change(bench, analyst, mixes, announced):
    links = bench.inject_all(mixes)
    links.append(bench.inject_mix(mixes[0], at(3, 9), {"methanol": 1.3}))
    calibration, sample = bench.calibrate(injections=links), bench.sample(at(3, 12))
    assert bench.holds(sample) == ["no_stability_check", "read_back"]
    assert bench.holds(sample, "acetone") == []
    announced(sample.at)
    with trail.writing():
        injections.release(links[-1].chromatogram.injection)
    assert bench.holds(sample) == []
    assert announced(sample.at)
    calibration.refresh_from_db()
    assert calibration.made_at == at(3, 8, 35)
    # The mean response factor of eight points at 10 and one at 13.
    assert [fit.curves["methanol"].slope for fit in calibration.fits.all()] == [10, Decimal("10.333333")]


def test_too_few_levels_or_injections_hold(bench, mixes):
    bench.calibrate(injections=bench.inject_all(mixes)[1:])
    assert bench.holds(bench.sample(at(3, 12))) == ["incomplete_calibration"]


def test_a_peak_missing_from_a_mix_is_no_point_at_zero(bench, mixes):
    links = [*bench.inject_all(mixes), bench.inject_mix(mixes[3], at(3, 9), {"methanol": 0})]
    assert bench.calibrate(injections=links).current.curves["methanol"].slope == 10
    assert bench.holds(bench.sample(at(3, 12))) == ["incomplete_calibration"]


def test_above_the_strongest_mix_is_extrapolation_unless_the_range_ends_first(bench):
    bench.calibrate(bench.weigh(readings=readings(step_mg=45)))
    sample = bench.sample(at(3, 12), **{"isoamyl-alcohol": 470, "methanol": 470, "acetone": 0.3})
    assert bench.holds(sample, "isoamyl-alcohol") == ["extrapolation"]
    assert bench.holds(sample, "methanol") == bench.holds(sample, "acetone") == []


def test_with_an_intercept_below_the_weakest_mix_is_extrapolation(bench, qa):
    revise_beer(qa, calibration={"intercept": True, "levels": 3})
    bench.calibrate(bench.weigh()[:3])
    assert bench.holds(bench.sample(at(3, 12), methanol=1)) == ["extrapolation"]


def test_a_new_version_with_other_rules_needs_its_own_calibration(bench, qa, calibration):
    revise_beer(qa, calibration={"weight": "1/x"})
    assert bench.holds(bench.sample(at(3, 12))) == ["calibration_version"]


def test_the_balance_must_have_been_verified(bench, analyst, calibration, announced):
    sample = bench.sample(at(3, 12))
    equipment.withdraw(analyst, bench.verification, reason="Another balance's certificate")
    assert bench.holds(sample) == ["verification"]
    assert announced(sample.at)


def test_an_expired_mix_holds(bench):
    bench.calibrate(bench.weigh(days_ago=200))
    assert bench.holds(bench.sample(at(3, 12))) == ["expired_mix"]


def test_lots_hold_their_own_analyte(bench, analyst):
    lots = {
        "methanol": ReagentLot(substance="Метанол", number="1", expires_on=day(31)),
        "butan-1-ol": ReagentLot(substance="n-butanol", number="2", purity_pct=Decimal(97)),
        "acetone": ReagentLot(substance="acetone", number="3", expires_on=day(30)),
    }
    lots = {key: services.add_lot(analyst, lot) for key, lot in lots.items()}
    bench.calibrate(bench.weigh(days_ago=30, readings=readings(lots)))
    sample = bench.sample(at(3, 12))
    assert [bench.holds(sample, key) for key in lots] == [["expired_lot"], ["purity"], []]
    services.withdraw(analyst, lots["acetone"], reason="Recalled")
    assert bench.holds(sample, "acetone") == ["withdrawn_lot"]


def test_the_room_on_the_day_of_calibration_holds_later_results_until_recorded(
    bench, analyst, mixes, announced
):
    bench.calibrate(mixes, days_ago=6)
    bench.check(mixes[1], 2)
    sample, same_day = bench.sample(at(2, 12)), bench.sample(at(6, 12))
    assert bench.holds(sample) == ["no_room_reading"]
    assert bench.holds(same_day) == []  # that one has the same hold of its own
    announced(sample.at)
    equipment.record(analyst, good_reading(bench.gc.room, at(6, 7)))
    assert bench.holds(sample) == []
    assert announced(sample.at)


def test_a_corrected_time_moves_the_calibration(bench, analyst, calibration):
    sample = bench.sample(at(3, 12))
    injections.correct_time(
        analyst, calibration.injections.last().chromatogram.injection, at(3, 13), reason="Clock"
    )
    assert bench.holds(sample) == ["no_calibration"]


def test_a_calibration_is_of_one_instrument_and_takes_no_injection_twice(bench, analyst, mixes, calibration):
    with pytest.raises(Refused, match="in a calibration already"):
        services.calibrate(analyst, calibration.injections.all())
    here = bench.inject_mix(mixes[0], at(2, 8))
    bench.gc = equip(analyst, "GC-2")
    with pytest.raises(Refused, match="one instrument"):
        services.calibrate(analyst, [here, bench.inject_mix(mixes[0], at(2, 9))])


def test_jobs_are_harmless_when_run_again(bench, mixes, calibration):
    bench.check(mixes[1], 2)
    entries = Entry.objects.count()
    jobs.reconsider(MixInjection.objects.all())
    queue.drain()
    assert Entry.objects.count() == entries


def test_a_blank_over_the_limit_holds_what_follows_it_that_day(bench, mixes, calibration, announced):
    bench.check(mixes[1], 2)
    before, after, absent = (
        bench.sample(at(3, 9)),
        bench.sample(at(3, 11)),
        bench.sample(at(3, 12), methanol=0),
    )
    announced(after.at)
    bench.blank(at(3, 10), methanol=0.26, acetone=0.25)
    assert announced(after.at)
    assert bench.holds(after) == ["carry_over"]
    assert "0.26 mg/dm³ of methanol" in str(bench.quantify(after).values["methanol"].holds[0].text)
    assert bench.holds(after, "acetone") == bench.holds(before) == bench.holds(absent) == []
    assert bench.holds(bench.sample(at(2, 12))) == []
    bench.blank(at(3, 10, 30))
    assert bench.holds(after) == []


@pytest.mark.parametrize(("area", "expected"), [(1, []), (2, ["blank_unjudged"])])
def test_two_peaks_in_a_blanks_window_matter_only_if_together_they_exceed_the_limit(
    bench, calibration, area, expected
):
    bench.blank(at(3, 10), extra=[(3.48, area), (3.52, area)])
    assert bench.holds(bench.sample(at(3, 11))) == expected


def test_an_overloaded_peak_in_a_mix_holds_its_analyte(bench, analyst):
    kit.teach_retention(analyst, bench.gc)
    strengths = {"methanol": Decimal(50), "acetone": Decimal(11)}
    mix = services.add_certified_mix(
        analyst, BEER, concentrations=strengths, made_on=day(9), expires_on=day(-9)
    )
    channel = kit.trace_channel(kit.beer_peaks((3.5, 5000), without=["methanol", "ethanol"]))
    channel.signal.clip(max=1000, out=channel.signal)
    link = services.assign_to_mix(analyst, kit.arrive(bench.gc, channel, at=at(1, 8)), mix)
    bench.calibrate(injections=[link])
    sample = kit.inject(bench.gc, at=at(1, 9))
    assert "saturated" in bench.holds(sample)
    assert "saturated" not in bench.holds(sample, "acetone")
    assert bench.quantify(sample).values["hexan-1-ol"].state is State.UNDECIDED
