"""Exact arithmetic, and the rounding of its results for people.

Calculations run on fractions, so a value on its limit is on it whatever divisions came before.
"""

from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Literal

from methods.text import MethodError, Text

Number = Decimal | Fraction | int | float
Mode = Literal["half_up", "half_even"]

MAX_EXPONENT = 60  # 1e999999 as a fraction would take minutes to work with
MAX_DIGITS = 120
_ROOTS = Context(prec=50)


class Figure(Decimal):
    """A Decimal that prints without an exponent, however small it is."""

    def __str__(self) -> str:
        return super().__format__("f")

    def __format__(self, spec: str, /) -> str:  # type: ignore[override]
        return super().__format__(spec or "f")


def exact(value: Number) -> Fraction:
    """The number as it prints: the float 0.1 is one tenth."""
    if isinstance(value, Fraction):
        return value
    number = value if isinstance(value, Decimal) else Decimal(str(value))
    if not number.is_finite():
        raise MethodError("{value} is not a number.", value=str(value))
    if number and (abs(number.adjusted()) > MAX_EXPONENT or len(number.as_tuple().digits) > MAX_DIGITS):
        raise MethodError(
            "{value} is too large, too small or too long to be a measurement.", value=f"{number:.3e}"
        )
    return Fraction(number) if number else Fraction(0)


def positive(value: Number | None, what: Text) -> Fraction:
    number = _measured(value, what)
    if number <= 0:
        raise MethodError(
            "{what}: the value must be more than zero, but it is {value}.", what=what, value=plain(number)
        )
    return number


def not_negative(value: Number | None, what: Text) -> Fraction:
    number = _measured(value, what)
    if number < 0:
        raise MethodError(
            "{what}: the value cannot be negative, but it is {value}.", what=what, value=plain(number)
        )
    return number


def _measured(value: Number | None, what: Text) -> Fraction:
    if value is None:
        raise MethodError("{what}: there is no value. Measure it, or type it in.", what=what)
    return exact(value)


def mean(values: Iterable[Fraction]) -> Fraction:
    listed = list(values)
    return sum(listed, Fraction(0)) / len(listed)


def root(value: Fraction) -> Fraction:
    return Fraction(_ROOTS.sqrt(_ROOTS.divide(value.numerator, value.denominator)))


def rounded(value: Number, decimals: int, mode: Mode = "half_up") -> Decimal:
    """Rounded once, from the exact value. Negative `decimals` round to tens, hundreds and so on."""
    above, below = exact(value).as_integer_ratio()  # whole numbers are much quicker than fractions
    size, below = abs(above) * 10 ** max(decimals, 0), below * 10 ** max(-decimals, 0)
    units = round(Fraction(size, below)) if mode == "half_even" else (2 * size + below) // (2 * below)
    units *= -1 if above < 0 else 1
    return Figure(f"{units}e-{decimals}") if decimals > 0 else Figure(units * 10**-decimals)


@cache
def _context(digits: int, mode: Mode) -> Context:
    """Its division rounds once, from the exact quotient."""
    return Context(prec=digits, rounding=ROUND_HALF_EVEN if mode == "half_even" else ROUND_HALF_UP)


def decimals_for(value: Number, digits: int, mode: Mode = "half_up") -> int:
    """The place at which a value has so many significant digits after rounding: 0.996 to two is 1.0."""
    number = _context(digits, mode).divide(*exact(value).as_integer_ratio())
    return digits - 1 - number.adjusted() if number else 0


def significant(value: Number, digits: int, mode: Mode = "half_up") -> Decimal:
    number = exact(value)
    return rounded(number, decimals_for(number, digits, mode), mode)


def plain(value: Number, digits: int = 10) -> Decimal:
    """At most so many significant digits, and no zeros after the last one that counts."""
    context = _context(digits, "half_up")
    number = context.divide(*exact(value).as_integer_ratio())
    return Figure(format(number.normalize(context), "f"))


def as_given(value: Number) -> Decimal:
    """A typed figure with the digits it was typed with; a measured one with ten at most."""
    return Figure(value) if isinstance(value, Decimal) and exact(value) else plain(value)


def apart(value: Number, limit: Number, digits: int = 4) -> tuple[Decimal, Decimal]:
    """A value and its limit, with as many digits as it takes for unequal ones to look unequal."""
    value, limit = exact(value), exact(limit)
    while value != limit and plain(value, digits) == plain(limit, digits):
        digits += 1
    return plain(value, digits), plain(limit, digits)
