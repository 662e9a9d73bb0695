from datetime import date
from decimal import Decimal as D

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods import mixes, stability
from methods.calibration import Point, calibrate
from methods.mixes import Weighing
from methods.regression import fit
from methods.room import check_room
from tests.methods.kit import BEER, FAME, changed, codes, numbers, redo, refuses, stored

LEVELS = numbers("0.5 0.5 5 5 50 50 500 500")


def points(factors):
    return [Point(f"Mix {c}", c, float(c) * f) for c, f in zip(LEVELS, factors, strict=False)]


@given(
    st.lists(st.floats(90, 110), min_size=8, max_size=8), st.booleans(), st.sampled_from(["1", "1/x", "1/x2"])
)
def test_every_curve_agrees_with_numpy_and_can_be_redone(factors, intercept, weight):
    method = changed(BEER, calibration={"intercept": intercept, "weight": weight})
    curve = calibrate(method, "methanol", points(factors))
    x = np.array(LEVELS, float)
    w = x ** -{"1": 0, "1/x": 0.5, "1/x2": 1}[weight]
    design = np.column_stack([x, np.ones(8)][: 1 + intercept])
    expected = np.linalg.lstsq(design * w[:, None], x * factors * w)[0]

    assert [float(curve.slope), float(curve.intercept)][: 1 + intercept] == pytest.approx(
        expected, 1e-6, 1e-4
    )
    assert redo((*curve.working, curve.quantify(3000.0)[1])) >= 18
    assert stored(curve) == curve


def test_the_default_is_the_mean_response_factor_and_a_poor_read_back_is_a_finding():
    curve = calibrate(BEER, "methanol", points([116, 100, 100, 100, 100, 100, 100, 100]))

    assert (curve.slope, curve.quantify(1020.0)[0]) == (102, 10)
    assert (curve.points[0].error_pct, curve.points[0].limit_pct) == (D("13.73"), D("8.5"))
    assert codes(curve) == ["read_back"]


def test_too_few_levels_and_injections_are_findings():
    assert codes(calibrate(BEER, "methanol", points([100] * 5))) == ["levels", "injections"]


def test_impossible_calibrations():
    with refuses("Peak area in Mix 0.5"):
        calibrate(BEER, "methanol", points([0, 100]))
    with refuses("two different concentrations"):
        fit([1, 1], [2, 3], intercept=True)
    with refuses("uses no calibration line"):
        calibrate(FAME, "C16:0", points([1]))


def test_stability_divides_by_the_measured_value_and_passes_on_the_limit():
    on, over = (stability.check(BEER, "methanol", D(c), numbers("49 51")) for c in ("53.5", "53.51"))

    assert (on.stable, on.deviation_pct, over.stable) == (True, 7, False)
    assert redo(on.working) == 2
    assert stored(on) == on
    assert not stability.check(BEER, "methanol", D(50), numbers("50 nd")).stable


def test_stability_takes_delta_from_the_nearest_band():
    limits = [stability.check(BEER, "methanol", c, [c]).limit_pct for c in numbers("0.4 500")]

    assert limits == [D("8.5"), 7]


@pytest.mark.parametrize(("basis", "expected"), [("as_is", "6.6"), ("anhydrous", "6.336")])
def test_methanol_in_the_ethanol_by_volume(basis, expected):
    # 0.002 % is 15.84 mg/dm³, of which the solvent takes 40/96 or 40/100
    value, step = mixes.ethanol_blank(
        BEER,
        "methanol",
        D("0.002"),
        unit="percent_by_volume",
        basis=basis,
        target_pct=D(40),
        ethanol_pct=D(96),
    )

    assert (value, redo([step])) == (D(expected), 1)


def test_a_weighed_mix_counts_purity_and_points_out_what_is_amiss():
    weighings = [Weighing("acetaldehyde", D(1050), D(98)), Weighing("methanol", D(1150))]
    mix = mixes.weighed_mix(BEER, D(1000), weighings, blanks={"methanol": D(5)})

    assert mix.concentrations == {"acetaldehyde": 490, "methanol": 1005}
    assert codes(mix) == ["purity", "mass", "weighing_order", "not_weighed"]
    assert redo(mix.steps.values()) == 2


def test_readings_out_of_order_are_refused():
    with refuses("in weighing order"):
        mixes.weighed_mix(BEER, D(1000), [Weighing("methanol", D(50))])


def test_six_months_from_the_end_of_august_is_the_end_of_february():
    assert mixes.keeps_until(date(2027, 8, 31), 6) == date(2028, 2, 29)


def test_the_room_passes_on_its_limits_and_not_with_a_reading_left_out():
    readings = {"temperature_c": 25, "pressure_kpa": 84, "humidity_pct": 80, "voltage_v": 215}

    assert check_room(BEER.room, **readings, frequency_hz=51) == []
    assert codes(check_room(BEER.room, **{**readings, "temperature_c": 25.1})) == [
        "temperature_c",
        "frequency_hz",
    ]
