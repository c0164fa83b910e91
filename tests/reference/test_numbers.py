import decimal
import math
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import ordex
from ordex import Numerical, SignedRoot

positive = st.one_of(st.integers(1, 1000), st.integers(1, 10**60))


@given(positive, positive, st.integers(1, 40))
def test_rounding_agrees_with_the_decimal_module(top, bottom, digits):
    wide, narrow = decimal.Context(prec=400), decimal.Context(prec=digits)
    assert decimal.Decimal(ordex.decimal(Fraction(top, bottom), digits)) == narrow.divide(
        top, bottom
    )
    root = narrow.plus(wide.sqrt(wide.divide(top, bottom)))
    assert decimal.Decimal(SignedRoot(-top, bottom).decimal(digits)) == root.copy_negate()
    assert float(SignedRoot(top, bottom)) == float(wide.sqrt(wide.divide(top, bottom)))


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(1, 8), 2, "0.12"),
        (Fraction(3, 8), 2, "0.38"),
        (SignedRoot(1, 64), 2, "0.12"),
        (SignedRoot(10**80 + 1, 64 * 10**80), 2, "0.13"),
        (Fraction(9999, 1000), 3, "10.0"),
        (Fraction(1200), 6, "1200"),
        (Fraction(123456), 3, "1.23e+5"),
        (Fraction(1, 3 * 10**9), 2, "3.3e-10"),
        (SignedRoot(-1, 0), 5, "-inf"),
    ],
)
def test_ties_go_to_even_and_only_exact_decimals_lose_zeros(value, digits, text):
    assert ordex.decimal(value, digits) == text


def test_a_float_just_past_a_midpoint_is_not_rounded_twice():
    midpoint = 1 + Fraction(1, 2**53)
    above = midpoint**2 + Fraction(1, 2**400)
    assert float(SignedRoot(*(midpoint**2).as_integer_ratio())) == 1
    assert float(SignedRoot(*above.as_integer_ratio())) == math.nextafter(1, 2)


def test_comparisons_are_exact_where_floats_tie():
    small, large = SignedRoot(10**40, 3), SignedRoot(10**40 + 1, 3)
    assert float(small) == float(large)
    assert -SignedRoot(1, 0) < -large < -small < 0 < small < large < math.inf == SignedRoot(5, 0)
    assert SignedRoot(18, 8) == Fraction(3, 2) == 1.5
    assert len({SignedRoot(18, 8), Fraction(3, 2), SignedRoot(2), SignedRoot(4, 2)}) == 2


def test_exact_text_parses_even_past_pythons_limit_on_digits():
    value = Fraction(7**9000, 3**16000)
    assert sympy.sympify(ordex.number_object(value)["exact"]) == sympy.Rational(7**9000, 3**16000)
    assert sympy.sympify(SignedRoot(-8, 3)) == -sympy.sqrt(sympy.Rational(8, 3))


def test_digits_that_do_not_settle_are_an_error():
    with pytest.raises(ordex.PrecisionError, match="could not confirm"):
        Numerical(lambda ctx: 1 + ctx.one / ctx.dps).decimal(10)


def test_cancellation_is_overcome_by_more_precision():
    assert Numerical(lambda ctx: ctx.pi + 10**25 - 10**25).decimal(10) == "3.141592654"


def test_the_callers_precision_is_neither_used_nor_changed():
    with mpmath.workdps(5):
        p = ordex.scored_test("12 10 4 6 / 5 8 8 11", [1, 2, 3, 4]).p_value
        text = p.decimal(40)
        assert mpmath.mp.dps == 5
    assert pickle.loads(pickle.dumps(p)).decimal(60)[:38] == text[:38]


def test_a_format_never_shows_the_noise_of_a_float():
    assert "{0:.3f} {0:.2e} {0:>6.3}".format(SignedRoot(2)) == "1.414 1.41e+00   1.41"
    assert f"{SignedRoot(2):.25f}" == "1.4142135623730950488016887"
    assert f"{SignedRoot(2 * 10**40):,f}" == "141,421,356,237,309,504,880.168872"
    assert f"{Numerical(lambda ctx: ctx.pi):.20e}" == "3.14159265358979323846e+0"
    assert f"{Numerical(lambda ctx: ctx.mpf('1.234e-400')):.2e}" == "1.23e-400"
    assert f"{SignedRoot(0):.1e} {SignedRoot(-1, 0):.20f}" == "0.0e+00 -inf"
