from decimal import Context
from decimal import Decimal as D
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from methods.figures import apart, plain, rounded, significant

values = st.decimals("-10000", "10000", places=4)
modes = st.sampled_from(["half_up", "half_even"])


@given(values, st.integers(-2, 4), modes)
def test_rounding_agrees_with_the_decimal_module(value, decimals, mode):
    assert rounded(value, decimals, mode) == value.quantize(
        D(10) ** -decimals if decimals > 0 else D(f"1e{-decimals}"), f"ROUND_{mode.upper()}"
    )


@given(values, st.integers(1, 6), modes)
def test_significant_digits_agree_with_the_decimal_module(value, digits, mode):
    assert significant(value, digits, mode) == Context(digits, f"ROUND_{mode.upper()}").plus(value)


def test_a_fraction_is_rounded_once_however_near_it_is_to_a_half():
    half, hair = Fraction(125, 1000), Fraction(1, 3 * 10**70)
    assert [str(plain(value, 2)) for value in (half - hair, half, -half)] == ["0.12", "0.13", "-0.13"]
    assert [str(significant(value, 2, "half_even")) for value in (half, half + hair)] == ["0.12", "0.13"]
    assert [str(shown(Fraction(996, 1000), 2)) for shown in (plain, significant)] == ["1", "1.0"]


def test_figures_print_without_an_exponent():
    assert [str(plain(D("1e-9"))), str(significant(12345, 2))] == ["0.000000001", "12000"]


def test_a_value_just_over_its_limit_does_not_print_as_the_limit():
    assert apart(D("12.500004"), D("12.5")) == (D("12.500004"), D("12.5"))
