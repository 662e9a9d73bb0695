import csv
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.acceptance import judge
from methods.definition.procedure import Oven
from methods.fats.composition import acids_by_standard, normalise_acids
from methods.fats.factors import correction_factors, theoretical_factors
from methods.fats.lines import fit_lines
from methods.fats.names import Acid, parse_acid
from methods.fats.naming import name_acids
from methods.fats.sums import iodine_coefficient, sums
from tests.methods.kit import FAME, OIL, P, changed, codes, numbers, redo, refuses, stored, working_for

LEVEL = Oven(start_c=185)
MIX = ("C14:0", "C16:0", "C18:0", "C18:1", "C18:2", "C18:3", "C22:0")
SPELLINGS = {
    "C18:1": "18:1|С18:1|c 18 : 1|C18：1|methyl oleate|Oleic Acid Methyl Ester|олеиновая кислота|油酸甲酯",
    "C18:1n9c": "C18:1 (n-9) cis|18:1 9c|cis-9-Octadecenoic acid|Oleic acid (C18:1n9c)|С18:1 ω9 цис",
    "C18:1n9t": "methyl elaidate|C18:1 trans-9|Methyl trans-9-elaidate",
    "C18:2n6c": "C18:2 9c,12c|Methyl cis-9,12-octadecadienoate",
    "C18:3n3": "α-linolenic acid|C18:3 alpha|C18:3n3 (ALA)",
    "C18:3n6": "Methyl γ-linolenate|C18:3 n-6",
    "C16:0": "C 16:0|Пальмитиновая С16:0|hexadecanoic acid",
    "C17:0": "C17:0 (ISTD)",
    "aiC15:0": "C15:0 anteiso|a15:0",
    "C18:1c+t": "C18:1 cis/trans",
    None: "C18|C18:10|C4:3|C18:2 CLA|stearic acid (C18:1)|cis-11-elaidic acid|hexane|C18:1n20",
}


def eluted(key, unsaturation=(0, 0.45, 1.1, 1.7)):
    """Isothermal retention on a polyester phase, with a hold-up time of 1 min."""
    acid = parse_acid(key)
    return 1 + 15 * 1.35 ** (acid.carbons + unsaturation[acid.double_bonds] - 18)


def results(text):
    pairs = (item.split("=") for item in text.split())
    return {
        key: judge(FAME, key, numbers(values.replace(",", " ")) * (1 if "," in values else 2))
        for key, values in pairs
    }


@pytest.mark.parametrize(
    ("typed", "key"), [(t, key) for key, all_ in SPELLINGS.items() for t in all_.split("|")]
)
def test_spellings(typed, key):
    acid = parse_acid(typed)

    assert (acid and acid.key) == key


@given(
    st.integers(14, 24),
    st.integers(1, 3),
    st.sampled_from([None, 3, 6]),
    st.sampled_from(["", "c", "t", "c+t"]),
)
def test_a_key_means_the_acid_that_it_came_from(carbons, bonds, omega, geometry):
    acid = Acid(carbons, bonds, omega, geometry)

    assert parse_acid(acid.key) == acid
    assert parse_acid(acid.group).includes(acid)


@given(st.text("Cc18:0123nt-,() /+iaδ", max_size=14))
def test_whatever_is_understood_has_a_stable_key(typed):
    acid = parse_acid(typed)

    assert acid is None or parse_acid(acid.key) == acid


def test_theoretical_factors_and_iodine_coefficients_match_the_reference_table(shared):
    with (shared / "reference" / "fame-factors.csv").open(encoding="utf-8") as table:
        rows = list(csv.reader(table))[1:]
    factors = theoretical_factors(FAME, [row[0] for row in rows])

    for key, _, factor, iodine in rows:
        assert round(factors.find(key).relative, 4) == D(factor)
        assert iodine_coefficient(parse_acid(key)) == D(iodine)


@given(st.lists(st.tuples(st.floats(1, 99), st.floats(1, 99), st.floats(0.6, 1.2)), min_size=7, max_size=7))
def test_factors_from_a_mix_undo_any_difference_in_response(rows):
    mix, sample, response = ({key: row[i] for key, row in zip(MIX, rows, strict=True)} for i in range(3))
    injections = [{key: size * mix[key] * response[key] for key in MIX} for size in (100, 130)]
    factors = correction_factors(FAME, mix, injections)
    areas = {key: sample[key] * response[key] for key in MIX}
    shares = normalise_acids(FAME, areas, factors=factors)
    amounts = acids_by_standard(
        FAME, areas, standard="C14:0", mass_standard=sample["C14:0"], mass_sample=1000, factors=factors
    )

    assert float(shares.values["C18:1"]) == pytest.approx(100 * sample["C18:1"] / sum(sample.values()))
    assert float(amounts.values["C18:1"]) == pytest.approx(sample["C18:1"] / 10)
    assert [redo(working_for(found, "C18:1")) for found in (shares, amounts)] == [4, 5]
    assert (stored(factors), stored(shares)) == (factors, shares)


def test_unidentified_peaks_count_with_a_factor_of_one_and_the_standard_not_at_all():
    factors = correction_factors(
        FAME, {"C4:0": 10, "C16:0": 10}, [{"C4:0": 50, "C16:0": 75, "unidentified": 9}]
    )
    areas = {"C4:0": 20, "C16:0": 60, "C17:0": 500, "unidentified": 10}
    composition = normalise_acids(FAME, areas, factors=factors, standard="C17:0")

    assert composition.values == {"C4:0": 30, "C16:0": 60, "unidentified": 10}


def test_an_isomer_lends_its_factor_and_theory_fills_in_aloud():
    factors = correction_factors(FAME, {"C16:0": 10, "C18:1n9c": 9}, [{"C16:0": 10, "C18:1n9c": 10}])
    composition = normalise_acids(FAME, {"C18:1n9t": 1, "C4:0": 1}, factors=factors)

    assert float(composition.values["C4:0"]) == pytest.approx(100 * 1.5105 / (1.5105 + 0.9), rel=1e-4)
    assert [note.values for note in composition.notes] == [{"acids": ["C4:0"]}]


def test_short_acids_want_factors():
    theory = changed(FAME, fatty_acids={"factors": "theoretical"})

    assert codes(normalise_acids(FAME, {"C6:0": 1, "C16:0": 9})) == ["factors_wanted"]
    assert codes(normalise_acids(FAME, {"C8:0": 1, "C16:0": 9})) == []
    assert round(normalise_acids(theory, {"C4:0": 1, "C16:0": 1}).values["C4:0"], 2) == D("60.17")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: correction_factors(FAME, {"C18:0": 1}, [{"C18:0": 1}]), "needs C16:0"),
        (lambda: correction_factors(FAME, {"C16:0": 1, "C4:0": 1}, [{"C16:0": 1}]), "no peak for C4:0"),
        (lambda: correction_factors(FAME, {"C16:0": 0}, [{"C16:0": 1}]), "Mass of C16:0"),
        (
            lambda: normalise_acids(changed(FAME, fatty_acids={"factors": "measured"}), {"C16:0": 1}),
            "standard mix",
        ),
        (lambda: normalise_acids(OIL, {"C16:0": 1}), "not one for fatty acids"),
        (
            lambda: acids_by_standard(FAME, {"C16:0": 1}, standard="C17:0", mass_standard=1, mass_sample=9),
            "not found",
        ),
        (lambda: fit_lines(FAME, {"C16:0": 5, "C18:0": 9}, oven=OIL.conditions.oven), "isothermal runs only"),
        (lambda: fit_lines(FAME, {"C16:0": 9, "C18:0": 5}, oven=LEVEL), "does not rise"),
        (lambda: fit_lines(FAME, {"C18:0": 5, "C18:1": 6}, oven=LEVEL), "two acids of different length"),
        (lambda: fit_lines(FAME, {"C16:0": 1, "C18:0": 5}, oven=LEVEL, hold_up_min=2), "hold-up time"),
    ],
)
def test_impossible_input_gives_no_number(call, words):
    with refuses(words):
        call()


def test_the_lines_name_acids_that_the_mix_lacks():
    lines = fit_lines(FAME, {key: eluted(key) for key in MIX}, oven=LEVEL, hold_up_min=1)
    sample = ("C16:0", "C16:1", "C17:0", "C18:1", "C18:3", "C20:0", "C20:1")
    named = name_acids(FAME, stored(lines), [P(eluted(key) * 1.01) for key in sample], run_end_min=60)

    assert lines.expected_min("C20:1") == pytest.approx(eluted("C20:1"), abs=1e-3)
    assert [line.borrowed for line in lines.lines] == [False, True, True, True]
    assert named.naming.peaks == {key: (index,) for index, key in enumerate(sample)}
    assert (named.naming["C18:2"].state, named.hidden, lines.findings) == ("absent", (), ())
    assert named.notes[0].values == {"acids": ["C16:1", "C17:0", "C20:0", "C20:1"]}
    assert stored(named) == named


def test_a_misnamed_acid_of_the_mix_falls_off_its_line():
    times = {"C14:0": eluted("C14:0"), "C16:0": eluted("C17:0"), "C18:0": eluted("C18:0")}

    assert "off_line" in codes(fit_lines(FAME, times, oven=LEVEL, hold_up_min=1))


def test_two_acids_on_one_peak_are_held_even_after_one_is_chosen():
    times = {key: eluted(key, (0, 0.45, 1.1, 1.98)) for key in MIX}
    lines = fit_lines(FAME, times, oven=LEVEL, hold_up_min=1)
    peaks = [P(times["C16:0"]), P(times["C18:3"])]
    open_, chosen = (name_acids(FAME, lines, peaks, chosen=choice) for choice in ({}, {"C18:3": [1]}))

    assert [open_.naming[key].state for key in ("C18:3", "C20:0")] == ["ambiguous"] * 2
    assert [[(h.peak, h.keys) for h in named.hidden] for named in (open_, chosen)] == [
        [(1, ("C18:3", "C20:0"))]
    ] * 2


def test_a_standard_mix_keeps_close_isomers_apart_through_a_drift():
    mix = {"C14:0": 18.0, "C16:0": 21.0, "C18:0": 24.0, "C18:1n9t": 24.62, "C18:1n9c": 24.8, "C18:3n3": 27.5}
    named = name_acids(FAME, mix, [P(time + 0.12) for time in mix.values()])

    assert named.naming.peaks == {key: (index,) for index, key in enumerate(mix)}
    assert named.hidden == ()
    assert "retention of C20:0 is not known" in str(named.notes[0])


def test_sums_and_iodine_value():
    found = sums(
        FAME,
        results("C16:0=6.5 C18:0=3.5 C18:1n9c=29 C18:1n9t=1 C18:2=59 C20:0=0.02 C22:1=nd unidentified=1"),
    )

    # 30·0.860 + 59·1.732 = 128.0, with the coefficients of AOCS Cd 1c-85
    assert [total.value for total in found] == [10, 30, 59, 1, 128]
    assert "addition to the standard" in str(found[0].remark)
    assert "Unidentified peaks, 1.0 %" in str(found[0].remark)
    assert [redo(total.working) for total in found] == [1] * 5
    assert [stored(total) for total in found] == found


def test_a_sum_waits_for_its_acids_and_trans_acids_are_not_zero_when_nobody_looked():
    found = {total.key: total.value for total in sums(FAME, results("C16:0=40 C18:1=50,60"))}

    assert found == {
        "saturated": 40,
        "monounsaturated": None,
        "polyunsaturated": 0,
        "trans": None,
        "iodine_value": None,
    }
