"""A straight line by weighted least squares, with its statistics."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from methods.definition.rules import Weight
from methods.figures import Number, exact, root
from methods.text import MethodError

MAX_POINTS = 500
POWERS = {"1": 0, "1/x": 1, "1/x2": 2}  # of the concentration by which a weight divides


@dataclass(frozen=True)
class Fit:
    """The SDs are None where no degree of freedom is left. Through the origin, R² is the uncentred one."""

    slope: float
    intercept: float
    slope_sd: float | None
    intercept_sd: float | None
    residual_sd: float | None
    r_squared: float | None


def fit(x: Sequence[Number], y: Sequence[Number], *, intercept: bool, weight: Weight = "1") -> Fit:
    """Weighted least squares, in fractions: a calibration is small, and no digit is lost to cancellation."""
    xs, ys = [exact(value) for value in x], [exact(value) for value in y]
    _check_fit(xs, ys, intercept, weight)
    weights = [1 / value ** POWERS[weight] for value in xs]

    def total(first: Sequence[Fraction], second: Sequence[Fraction]) -> Fraction:
        return sum((w * a * b for w, a, b in zip(weights, first, second, strict=True)), Fraction(0))

    ones = [Fraction(1)] * len(xs)
    sw, sx, sy = total(ones, ones), total(xs, ones), total(ys, ones)
    x0, y0 = (sx / sw, sy / sw) if intercept else (Fraction(0), Fraction(0))
    sxx, sxy, syy = total(xs, xs) - sx * x0, total(xs, ys) - sx * y0, total(ys, ys) - sy * y0
    slope, freedom = sxy / sxx, len(xs) - 1 - intercept
    residual = syy - slope * sxy

    def deviation(factor: Fraction) -> float | None:
        return float(root(residual / freedom * factor)) if freedom else None

    return Fit(
        slope=float(slope),
        intercept=float(y0 - slope * x0),
        slope_sd=deviation(1 / sxx),
        intercept_sd=deviation(1 / sw + x0**2 / sxx) if intercept else None,
        residual_sd=deviation(Fraction(1)),
        r_squared=float(1 - residual / syy) if syy else None,
    )


def _check_fit(xs: list[Fraction], ys: list[Fraction], intercept: bool, weight: str) -> None:
    if len(xs) != len(ys) or not 0 < len(xs) <= MAX_POINTS:
        raise MethodError(
            "A calibration takes 1 to {limit} points, each with a concentration and an area.",
            limit=MAX_POINTS,
        )
    if weight not in POWERS:
        raise MethodError("Choose one of {choices}.", choices=list(POWERS))
    if not any(xs) or (weight != "1" and min(xs) <= 0):
        raise MethodError("This calibration needs concentrations above zero.")
    if intercept and len(set(xs)) < 2:
        raise MethodError("A line with an intercept needs at least two different concentrations.")
