from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import TablePeak
from methods import integrate
from methods import quantitation as q
from methods.signals import SimulatedPeak, simulate
from tests.methods.kit import FAME, OIL, P, changed, codes, redo, refuses, stored, working_for

masses, responses = st.floats(20, 500), st.floats(50, 200)
ASSAY = {"factor": 1, "area": 100, "area_standard": 100, "mass_standard": 50, "mass_sample": 200}
ADDITION = {"mass_oil": 1000, "mass_added": 50, "before": (100, 200), "after": (200, 200)}


@given(st.lists(st.floats(0.001, 1e9), min_size=1, max_size=30))
def test_normalised_areas_sum_to_100_and_are_labelled_area_percent(areas):
    composition = q.normalise(OIL, {f"peak {i}": area for i, area in enumerate(areas)})

    assert float(sum(composition.values.values())) == pytest.approx(100, abs=1e-7)
    assert composition.unit == "area %"
    assert redo(working_for(composition, "peak 0")) == 2
    assert stored(composition) == composition


def test_unnamed_peaks_count_together_and_solvent_and_standard_do_not():
    peaks = [P(1, 1e9), P(4, 10), P(5, 60), P(6, 500), P(7, 30)]
    areas = q.gather(peaks, {"linalool": [2], "dodecane": [3]}, q.find_solvent(OIL, peaks).peaks)

    assert q.normalise(OIL, areas, standard="dodecane").values == {"linalool": 60, "unidentified": 40}


def test_a_solvent_is_guessed_aloud_and_the_main_component_of_a_neat_oil_is_none():
    diluted = q.find_solvent(OIL, [P(1.9, 1e5), P(2, 1e7), P(2.2, 1e3), P(9, 1e5)])
    orange = [P(4.3, 0.6), P(5.5, 2), P(6.6, 95), P(8.7, 0.5), P(24, 0.1)]

    assert diluted.peaks == (0, 1)
    assert "2.0 min was taken for the solvent" in str(diluted.note)
    assert q.find_solvent(OIL, [P(2.004, 1e7), P(9, 1e5)]).note == diluted.note
    assert q.find_solvent(OIL, orange).peaks == ()


def test_a_stated_time_or_name_replaces_the_guess():
    peaks = [P(2, 1e7), P(2.2, 1e3), P(9, 1e5)]
    named = [TablePeak(2, 5, "н-Гексан"), TablePeak(9, 50, "C16:0")]

    assert q.find_solvent(changed(OIL, peaks={"solvent_until_min": 3}), peaks) == q.Solvent((0, 1))
    assert q.find_solvent(OIL, peaks, until_min=0) == q.Solvent(())
    assert q.find_solvent(FAME, named) == q.Solvent((0,))


def test_a_files_own_names_are_taken_but_not_its_placeholders():
    rows = [(4, 9, "RT:4.000"), (5, 2, "Linalool"), (5.1, 90, "linalool"), (6, 5, "Peak 4"), (7, 5, "")]
    naming = q.names_from_table(OIL, [TablePeak(*row) for row in rows])

    assert naming.peaks == {"linalool": (2,)}
    assert "several peaks" in str(naming.doubt)


@given(st.floats(1, 90), masses, masses, responses, responses)
def test_an_internal_standard_recovers_the_content_whatever_the_responses(content, oil, added, own, standard):
    factor = q.response_factor(
        OIL, [q.FactorRun(40 * standard * v, 50 * own * v, 50, 40) for v in (1, 0.8, 1.3)]
    )
    found = q.internal_standard(
        OIL,
        factor=factor.value,
        area=oil * content / 100 * own,
        area_standard=added * standard,
        mass_standard=added,
        mass_sample=oil,
    )

    assert float(found.value) == pytest.approx(content, rel=1e-7)
    assert redo((*factor.working, *found.working)) == 6
    assert (stored(factor), stored(found)) == (factor, found)


@pytest.mark.parametrize(
    ("areas", "status", "value"),
    [
        ([100, 100], "needs_more", None),
        ([97.5, 100, 102.5], "accepted", 1),
        ([97.4, 100, 102.6], "rejected", None),
        ([100, 100, 104, 104], "rejected", None),
        ([100, 100, 100, 110], "rejected", None),
    ],
)
def test_the_response_factor_is_under_the_rule_for_replicates(areas, status, value):
    factor = q.response_factor(OIL, [q.FactorRun(area, 100, 50, 50) for area in areas])

    assert (factor.status, factor.value) == (status, value)


def test_areas_more_than_twice_apart_are_warned_of():
    notes = [len(q.internal_standard(OIL, **{**ASSAY, "area": area}).notes) for area in (49, 50, 200, 201)]

    assert notes == [1, 0, 0, 1]


def test_grams_taken_for_milligrams_are_caught():
    assert codes(q.internal_standard(OIL, **{**ASSAY, "mass_sample": 0.2})) == ["over_100"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"area_standard": None}, "internal standard's peak was not found"),
        ({"area_standard": 0}, "internal standard's peak was not found"),
        ({"area": 0}, "Area of the component"),
        ({"mass_sample": 0}, "Mass of the sample"),
        ({"mass_standard": -1}, "Mass of the internal standard"),
        ({"factor": None}, "no accepted response factor"),
    ],
)
def test_an_impossible_assay_gives_no_number(change, words):
    with refuses(words):
        q.internal_standard(OIL, **{**ASSAY, **change})


@given(st.floats(0.5, 60), masses, st.floats(5, 100), st.floats(0.5, 2))
def test_standard_addition_recovers_the_content_whatever_is_injected(content, oil, added, injected):
    own, neighbour = oil * content / 100, oil / 5
    after = ((own + added) * injected, neighbour * injected)
    found = q.standard_addition(OIL, mass_oil=oil, mass_added=added, before=(own, neighbour), after=after)

    assert float(found.value) == pytest.approx(content, rel=1e-6)
    assert redo(found.working) == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"after": (50, 100)}, "did not raise the area ratio"),
        ({"after": (90, 200)}, "0.45 after and 0.5 before"),
        ({"before": (100, 0)}, "neighbouring peak"),
        ({"mass_added": 0}, "Mass added"),
    ],
)
def test_an_impossible_addition_gives_no_number(change, words):
    with refuses(words):
        q.standard_addition(OIL, **{**ADDITION, **change})


@pytest.mark.parametrize(
    ("peak", "found"), [(P(10.02, 6), ["interference"]), (P(10.02, 5), []), (P(10.2, 900), [])]
)
def test_the_oil_alone_must_leave_the_standards_place_free(peak, found):
    assert codes(q.check_interference(OIL, [peak], standard_min=10, area_standard=1000)) == found


def test_a_run_that_ends_early_shows_no_free_place():
    with refuses("ends before the internal standard"):
        q.check_interference(OIL, [], standard_min=10, area_standard=1000, run_end_min=9)


@pytest.mark.parametrize(("sigmas_apart", "found"), [(4.5, ["not_separated"]), (7, [])])
def test_a_component_must_be_separated_from_its_neighbours(sigmas_apart, found):
    pair = [SimulatedPeak(2, 500, 2), SimulatedPeak(2 + sigmas_apart * 2 / 60, 400, 2)]
    peaks = integrate(*simulate(pair, end_min=4, noise=0.01))

    assert [codes(q.check_neighbours(OIL, "linalool", peaks, index)) for index in (0, 1)] == [found, found]


def test_height_times_width_is_for_packed_columns_only():
    assert q.area_by_height(FAME, 120, D("4.5"), "packed").value == 540
    with refuses("packed column only"):
        q.area_by_height(FAME, 120, 4, "capillary")


def test_areas_that_cannot_be_normalised():
    with refuses("no peak apart from the solvent"):
        q.normalise(OIL, {})
    with refuses("5.000 min has no area"):
        q.gather([P(5, None)], {})
    with refuses("a peak of its own"):
        q.gather([P(5)], {"nerol": [0], "geraniol": [0]})
