"""The worked cases of the standards, which were computed apart from this code."""

from decimal import Decimal as D

import pytest

from methods import columns, mixes, quantitation, stability
from methods.acceptance import judge
from methods.comparison import compare
from methods.definition.procedure import Oven
from methods.fats.composition import acids_by_standard, normalise_acids
from methods.fats.factors import Factor, Factors, correction_factors
from methods.indices import Ladder, Rung, retention_index
from methods.regression import fit
from tests.methods.kit import BEER, FAME, METHODS, OIL, PACKED_OIL, each_case, numbers, read_cases


@pytest.fixture(scope="module")
def formulas(shared):
    return read_cases("formulas.json")


def like(value, expected):
    """The value to as many decimals as the expected one has."""
    return D(str(value)).quantize(D(expected), "ROUND_HALF_UP") == expected


@each_case("acceptance.json")
def test_acceptance(case):
    verdict = judge(METHODS[case["method"]], case["analyte"], numbers(" ".join(case["values"])))

    assert {name: str(getattr(verdict, name)) for name in case["expect"]} == {
        name: str(value) for name, value in case["expect"].items()
    }


@each_case("comparisons.json")
def test_comparison(case):
    first, second = case["first"], case["second"]
    found = compare(
        METHODS[case["method"]], case["analyte"], D(first["mean"]), first["n"], D(second["mean"]), second["n"]
    )

    assert {name: str(getattr(found, name)) for name in case["expect"]} == {
        name: str(value) for name, value in case["expect"].items()
    }


@pytest.mark.parametrize("name", ["Norris", "NoInt1", "NoInt2"])
def test_the_fit_matches_nists_certified_values(shared, name):
    case = read_cases("nist-regression.json")["sets"][name]
    certified = case["parameters"]
    line = fit([*map(D, case["x"])], [*map(D, case["y"])], intercept="B0" in certified)

    found = [line.slope, line.slope_sd, line.residual_sd, line.r_squared]
    expected = [*certified["B1"].values(), case["residual_sd"], case["r_squared"]]
    if "B0" in certified:
        found += [line.intercept, line.intercept_sd]
        expected += certified["B0"].values()
    assert found == pytest.approx([*map(float, expected)], rel=1e-13)


def test_dilution(formulas):
    given, expected = formulas["dilution"]["given"], formulas["dilution"]["expect"]
    verdict = judge(BEER, given["analyte"], [*map(D, given["as_injected"])], D(given["factor"]))

    assert {name: str(getattr(verdict, name)) for name in expected} == expected


def test_ethanol_for_a_solvent(formulas):
    case = formulas["solvent_ethanol_volume"]

    assert mixes.ethanol_volume(BEER, **case["given"])[0] == case["expect_cm3"]


def test_the_four_mixes(formulas):
    given = formulas["mixes"]["given"]
    strong, weak = (
        mixes.ethanol_blank(
            BEER,
            "methanol",
            given["impurity_in_ethanol_mg_per_dm3"],
            unit="mg_per_dm3",
            basis="as_is",
            target_pct=D(target),
            ethanol_pct=given["ethanol_pct"],
        )[0]
        for target in (40, 5)
    )
    weighings = [mixes.Weighing("methanol", given["flask_after_mg"])]
    first = mixes.weighed_mix(BEER, given["flask_before_mg"], weighings, blanks={"methanol": strong})
    found = [first.concentrations["methanol"]]
    for _ in range(3):
        found.append(mixes.dilute(BEER, found[-1], blank=weak)[0])

    assert all(like(a, b) for a, b in zip(found, formulas["mixes"]["expect_mg_per_dm3"], strict=True))


def test_stability(formulas):
    for case in formulas["stability"]:
        found = stability.check(BEER, case["analyte"], case["calculated"], [case["measured"]] * 2)

        assert (found.deviation_pct, found.limit_pct, found.stable) == (
            case["deviation_pct"],
            case["limit_pct"],
            case["stable"],
        )


def test_effective_plates(formulas):
    case = formulas["plates_essential_oil"]
    given = case["given"]
    for method, kind in ((OIL, "capillary"), (PACKED_OIL, "packed")):
        test = columns.plates(
            method,
            given["rt_min"],
            hold_up=given["methane_min"],
            base_width=given["base_width_min"],
            half_width=given["half_width_min"],
        )

        assert test.figures == {"by_base_width": case["by_base"], "by_half_height": case["by_half_height"]}
        assert test.passed is case["passes"][kind]


def test_plates_per_metre(formulas):
    case = formulas["plates_fame"]
    given = case["given"]
    test = columns.plates(
        FAME, given["rt_min"], base_width=given["base_width_min"], length_m=given["length_m"]
    )

    assert (test.figures["by_base_width"], test.value, test.passed) == (
        case["plates"],
        case["per_metre"],
        True,
    )


def test_resolution(formulas):
    given = formulas["resolution"]["given"]

    assert (
        columns.resolution(FAME, given["rt_min"], given["base_width_min"]).value
        == formulas["resolution"]["expect"]
    )


def test_separation(formulas):
    case = formulas["separation"]
    test = columns.separation(OIL, *case["given"].values())

    assert (test.figures["h"], test.value, test.passed) == (case["h"], case["expect_pct"], case["passes"])


def test_internal_standard(formulas):
    case = formulas["internal_standard"]
    sample = case["sample"]
    factor = quantitation.response_factor(OIL, [quantitation.FactorRun(*case["calibration"].values())] * 3)
    content = quantitation.internal_standard(
        OIL,
        factor=factor.value,
        area=sample["area_component"],
        area_standard=sample["area_standard"],
        mass_standard=sample["mass_standard_mg"],
        mass_sample=sample["mass_oil_mg"],
    )

    assert like(factor.value, case["K"])
    assert like(content.value, case["expect_pct"])


def test_standard_addition(formulas):
    given = formulas["standard_addition"]["given"]
    content = quantitation.standard_addition(
        OIL,
        mass_oil=given["mass_oil_g"],
        mass_added=given["mass_added_g"],
        before=(given["before"]["x"], given["before"]["y"]),
        after=(given["after"]["x"], given["after"]["y"]),
    )

    assert like(content.value, formulas["standard_addition"]["expect_pct"])


def test_correction_factors(formulas):
    case = formulas["fame_factors"]
    factors = correction_factors(FAME, case["standard_mass_mg"], [case["standard_area"]])
    values = normalise_acids(FAME, case["sample_area"], factors=factors).values

    for key, expected in case["expect_pct"].items():
        assert like(factors.find(key).k, case["K"][key])
        assert like(factors.find(key).relative, case["K_relative_to_C16"][key])
        assert like(values[key], expected)


def test_acids_by_internal_standard(formulas):
    case = formulas["fame_internal_standard"]
    given = case["given"]
    factors = Factors(
        (Factor("C16:0", given["K_relative"], ()), Factor("C17:0", given["K_relative_standard"], ()))
    )
    composition = acids_by_standard(
        FAME,
        {"C16:0": given["area"], "C17:0": given["area_standard"]},
        standard="C17:0",
        mass_standard=given["mass_standard_mg"],
        mass_sample=given["mass_sample_mg"],
        factors=factors,
    )

    assert list(composition.values) == ["C16:0"]
    assert like(composition.values["C16:0"], case["expect_pct"])


@pytest.mark.parametrize(
    ("form", "oven"), [("logarithmic", Oven(start_c=100)), ("linear", OIL.conditions.oven)]
)
def test_retention_indices(formulas, form, oven):
    case = formulas["retention_index"]
    rungs = [Rung(int(carbons), time) for carbons, time in case["alkanes_min"].items()]
    ladder = Ladder(rungs, oven, "A", case["hold_up_s"] / 60)

    assert [[time, retention_index(OIL, ladder, time).value] for time, _ in case[form]] == case[form]
