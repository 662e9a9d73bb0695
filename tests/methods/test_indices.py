from decimal import Decimal as D
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.definition.procedure import Oven
from methods.indices import (
    Entry,
    Ladder,
    Rung,
    find_ladder,
    read_library,
    retention_index,
    retention_indices,
    shipped_library,
    suggest_names,
)
from tests.methods.alkanes import PROGRAMMES, oven_of, retention, run_of
from tests.methods.kit import OIL, P, changed, redo, refuses, stored

RAMP, LEVEL = OIL.conditions.oven, Oven(start_c=130)
RUNGS = [Rung(10, 3), Rung(11, 5), Rung(13, 17)]  # adjusted by 1 min: 2, 4 and 16
LIBRARY = [
    Entry(name, "peg", D(index))
    for name, index in (("Limonene", 1200), ("1,8-Cineole", 1208), ("Nerol", 1797))
]


def found(proposal):
    return {rung.carbons: rung.rt_min for rung in proposal.rungs}


@pytest.mark.parametrize(
    ("oven", "time", "index"),
    [
        (LEVEL, 9, 1200),
        (LEVEL, 4, "1058.50"),
        (RAMP, 4, 1050),
        (RAMP, 8, 1150),
        (RAMP, 3, 1000),
        (RAMP, 17, 1300),
    ],
)
def test_an_index_is_scaled_over_a_gap_in_the_ladder(oven, time, index):
    result = retention_index(OIL, Ladder(RUNGS, oven, "A", 1), time)

    assert (result.value, result.outside_standard) == (D(index), False)
    assert redo(result.working) == 1
    assert stored(result) == result


@given(st.sampled_from([LEVEL, RAMP]), st.lists(st.floats(3, 17), min_size=2, max_size=8))
def test_indices_rise_with_retention(oven, times):
    ladder = stored(Ladder(RUNGS, oven, "A", 1))
    values = [index.value for index in retention_indices(OIL, ladder, sorted(times), column="A", oven=oven)]

    assert [1000, *values, 1300] == sorted([1000, *values, 1300])


def test_a_peak_outside_the_ladder_or_before_the_hold_up_time_has_no_index():
    indices = retention_indices(OIL, Ladder(RUNGS, RAMP, "A", 1), [0.5, 2, 18], column="A", oven=RAMP)

    assert [index.value for index in indices] == [None] * 3
    assert "hold-up time" in str(indices[0].remark)
    assert "outside the ladder, C10 to C13" in str(indices[2].remark)


@pytest.mark.parametrize(
    ("oven", "outside"),
    [
        ({"hold_min": 2, "ramps": [{"rate_c_min": 2, "to_c": 220}]}, [True, True]),
        ({"ramps": [{"rate_c_min": 2, "to_c": 200}, {"rate_c_min": 9, "to_c": 220}]}, [True, True]),
        ({"ramps": [{"rate_c_min": 10, "to_c": 180, "hold_min": 20}]}, [False, True]),
    ],
)
def test_holds_and_several_ramps_are_outside_the_standard(oven, outside):
    ladder = Ladder(RUNGS, Oven(start_c=80, **oven), "A")

    assert [retention_index(OIL, ladder, time).outside_standard for time in (4, 8)] == outside


def test_a_ladder_serves_its_own_column_and_programme_only():
    ladder = Ladder(RUNGS, RAMP, "A")
    longer = Oven(start_c=80, ramps=[{"rate_c_min": 2, "to_c": 220, "hold_min": 30}])

    assert retention_indices(OIL, ladder, [4], column="A", oven=longer)[0].value == 1050
    with refuses("run on the column A, and the sample on B"):
        retention_indices(OIL, ladder, [4], column="B", oven=RAMP)
    with refuses("different oven programmes"):
        retention_indices(OIL, ladder, [4], column="A", oven=LEVEL)


@pytest.mark.parametrize(
    ("rungs", "hold_up", "words"),
    [
        (RUNGS, None, "needs the hold-up time"),
        (RUNGS, 3, "does not come after the hold-up time"),
        (RUNGS[:1], 1, "at least two alkanes"),
        ([*RUNGS, Rung(12, 4)], 1, "C12 must elute after C11"),
    ],
)
def test_an_impossible_ladder(rungs, hold_up, words):
    with refuses(words):
        Ladder(rungs, LEVEL, "A", hold_up)


@pytest.mark.parametrize("programme", PROGRAMMES)
@pytest.mark.parametrize("anchor", [0, 3, -1])
def test_the_ladder_is_found_from_any_alkane(programme, anchor):
    times = retention(programme, range(8, 25))
    peaks = run_of(times, Random(anchor))
    proposal = find_ladder(peaks, *list(times.items())[anchor], oven=oven_of(programme))

    assert found(proposal) == times
    assert [peaks[index].rt_min for index in proposal.peaks] == list(times.values())
    assert stored(proposal) == proposal


def test_a_missing_alkane_is_counted_and_pointed_out():
    times = retention("slow ramp", [9, 10, 11, 12, 14, 15, 16, 17])
    proposal = find_ladder(run_of(times, Random(1)), 10, times[10])

    assert found(proposal) == times
    assert "lacks C13" in str(proposal.notes[0])


@pytest.mark.parametrize("programme", PROGRAMMES)
def test_the_certificate_settles_which_alkanes_there_are(programme):
    times = retention(programme, [9, 10, 11, 12, 14, 16, 18, 20, 24])
    proposal = find_ladder(run_of(times, Random(2)), 10, times[10], contains=times, oven=oven_of(programme))

    assert found(proposal) == times


def test_a_mix_of_even_alkanes():
    times = retention("slow ramp", range(8, 24, 2))

    assert found(find_ladder(run_of(times, Random(3)), 12, times[12], step=2)) == times


def test_alkanes_mixed_into_an_oil_are_the_peaks_that_the_oil_lacks():
    times = retention("slow ramp", range(9, 17))
    oil = [P(5.1 + 0.83 * i, 4e4 * (1 + i % 5)) for i in range(35)]
    peaks = [*run_of(times, Random(4), small=0), *(P(peak.rt_min + 0.01, 0.7 * peak.area) for peak in oil)]
    oil = [peak for peak in oil if all(abs(peak.rt_min - time) > 0.06 for time in times.values())]

    assert found(find_ladder(peaks, 12, times[12], oil_alone=oil)) == times


def test_an_anchor_needs_a_peak_and_company():
    with refuses("no peak near 7 min"):
        find_ladder([P(3), P(5)], 10, 7)
    with refuses("too many peaks of this size"):
        find_ladder([P(1 + n / 10) for n in range(500)], 10, 7)
    with refuses("No other alkane"):
        find_ladder([P(3), P(5, 1)], 10, 3)


def test_the_shipped_library_has_three_phases_and_a_key_for_every_name():
    library = shipped_library()
    linalool = {entry.phase: entry.index for entry in library if entry.name == "linalool"}

    assert linalool == {"dimethyl": 1086, "5phenyl": 1099, "peg": 1547}
    assert all(OIL.analyte(OIL.match_analyte(entry.name)).name.en == entry.name for entry in library)


@pytest.mark.parametrize("cell", ["1028", "1,028", "1.028", "1 028", "'1028", "1.028E+03", "1028,0"])
def test_an_index_is_over_a_thousand_however_it_is_grouped(cell):
    lines = [["name", "index"], ["limonene", cell], [None, None]]

    assert read_library(lines, "dimethyl") == [Entry("limonene", "dimethyl", D(1028))]


def test_an_index_only_suggests_and_shows_its_rivals():
    suggestions = suggest_names(OIL, LIBRARY, "peg", [D(1201), D(1207), D(1807), D(1500), None])

    assert [(s.state, s.key, s.likeliest) for s in suggestions] == [
        ("rivalled", "", "limonene"),
        ("rivalled", "", "1,8-cineole"),
        ("suggested", "", "nerol"),
        ("unknown", "", ""),
        ("unknown", "", ""),
    ]
    assert [(c.name, c.difference) for c in suggestions[0].candidates] == [
        ("Limonene", 1),
        ("1,8-Cineole", -7),
    ]
    assert stored(suggestions[0]) == suggestions[0]
    assert suggest_names(OIL, LIBRARY, "dimethyl", [D(1201)])[0].state == "unknown"


def test_a_person_or_the_method_confirms():
    method = changed(OIL, indices={"confirm_unrivalled": True})
    indices = [D(1201), D(1207), D(1795), D(1799)]

    assert [s.key for s in suggest_names(method, LIBRARY, "peg", indices)] == [""] * 4
    assert [s.key for s in suggest_names(method, LIBRARY, "peg", indices, chosen={0: "limonene", 3: ""})] == [
        "limonene",
        "1,8-cineole",
        "nerol",
        "",
    ]


def test_what_is_expected_and_large_is_offered_first():
    (expected,) = suggest_names(OIL, LIBRARY, "peg", [D(1201)], expected=["1,8-cineole"])
    trace, main = suggest_names(OIL, LIBRARY, "peg", [D(1797), D(1802)], areas=[1, 900])

    assert (expected.likeliest, trace.likeliest, main.likeliest) == ("1,8-cineole", "", "nerol")
