"""Tail areas and quantiles of the normal and Student distributions, at any precision.

`df` is the degrees of freedom, or None for the normal distribution.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Literal

from ordex_reference.errors import PrecisionError
from ordex_reference.numbers import Numerical, SignedRoot, Undefined
from ordex_reference.numbers.precision import Context, Real, to_real
from ordex_reference.numbers.rationals import rational_root

Alternative = Literal["two-sided", "greater", "less"]
Freedom = Fraction | int | None


def _series(ctx: Context, term_ratio: Callable[[int], Real]) -> Real:
    """1 + r(0) + r(0) r(1) + ..., up to the first negligible term."""
    total = term = ctx.one
    for n in range(20 * ctx.prec):
        term *= term_ratio(n)
        total += term
        if abs(term) < ctx.eps * abs(total):
            return total
    raise PrecisionError("a series for Student's distribution did not converge")


def _student_tails(ctx: Context, t_squared: Real, df: Real) -> Real:
    """P(|T| > t), the incomplete beta function I_x(df/2, 1/2) at x = df / (df + t^2).

    mpmath's betainc does not converge for the huge df of huge tables, so each region sums the
    hypergeometric series that is quick there (DLMF 8.17.8 and 15.8.1).
    """
    bits = ctx.prec
    a, half = df / 2, ctx.mpf(0.5)
    x, y = df / (df + t_squared), t_squared / (df + t_squared)
    decay = a * ctx.log1p(t_squared / df)
    front = ctx.exp(-decay) * ctx.sqrt(y) / _beta(ctx, a)
    if x <= half:
        return front / a * _series(ctx, lambda n: (a + half + n) / (a + 1 + n) * x)
    if decay > bits + 20:  # asymptotic: the terms alternate, and fall to about exp(-decay)
        return front / (a * y) * _series(ctx, lambda n: -(half + n) / (a + 1 + n) * x / y)
    with ctx.extraprec(int(1.5 * decay) + 20):  # what the subtraction from 1 cancels
        y = t_squared / (df + t_squared)
        front = ctx.exp(-a * ctx.log1p(t_squared / df)) * ctx.sqrt(y) / _beta(ctx, a)
        return 1 - 2 * front * _series(ctx, lambda n: (a + half + n) / (3 * half + n) * y)


def _beta(ctx: Context, a: Real) -> Real:
    with ctx.extraprec(max(0, ctx.mag(a))):  # so that a + 1/2 is not rounded to a
        return ctx.beta(a, 0.5)


def two_tails(ctx: Context, square: Real, df: Freedom) -> Real:
    """P(X^2 > square) for X normal or Student."""
    if df is None:
        return ctx.erfc(ctx.sqrt(square / 2))
    return _student_tails(ctx, square, to_real(ctx, df))


def _tail_area(statistic: SignedRoot, df: Freedom, offset: int, share: float, ctx: Context) -> Real:
    top, bottom = statistic.square_terms
    # The tail is about exp(-square / 2): each bit of the square's size costs one of precision.
    with ctx.extraprec(max(0, top.bit_length() - bottom.bit_length()) + 10):
        return offset + share * two_tails(ctx, ctx.mpf(top) / bottom, df)


def p_value(statistic: SignedRoot, df: Freedom, alternative: Alternative) -> Fraction | Numerical:
    """The p-value of a normal or Student statistic; a Fraction where it is known to be one.

    >>> p_value(SignedRoot(4), None, "two-sided").decimal(6)
    '0.0455003'
    """
    if alternative == "two-sided":
        offset, share = 0, 1.0
    elif (statistic.sign > 0) == (alternative == "greater"):
        offset, share = 0, 0.5
    else:
        offset, share = 1, -0.5
    tails = _rational_tails(statistic, df)
    if tails is not None:
        return offset + Fraction(share) * tails
    return Numerical(partial(_tail_area, statistic, df, offset, share))


def _rational_tails(statistic: SignedRoot, df: Freedom) -> Fraction | None:
    """P(|X| > |statistic|) where it is a short rational, which rounding could never confirm."""
    if statistic.is_infinite or not statistic:
        return Fraction(not statistic)
    if df == 1:  # Cauchy: the arctangent is a rational part of pi at three points (Niven)
        known = {Fraction(1, 3): Fraction(2, 3), 1: Fraction(1, 2), 3: Fraction(1, 3)}
        return known.get(statistic.square)
    if df is None or df % 2 or df > 1000:
        return None
    y = statistic.square / (df + statistic.square)
    root = rational_root(y) if y.denominator.bit_length() <= 64 else None
    if root is None:
        return None
    total, term = Fraction(0), Fraction(1)  # Abramowitz and Stegun 26.7.4
    for n in range(int(df) // 2):
        total += term
        term *= (1 - y) * Fraction(2 * n + 1, 2 * n + 2)
    return 1 - root * total


def _chi_square_tail(statistic: Numerical, df: int, ctx: Context) -> Real:
    with ctx.extraprec(int(statistic.at(ctx)).bit_length() // 32 * 32):
        x = max(statistic.at(ctx), ctx.zero)
        if df == 1:
            return two_tails(ctx, x, None)
        return ctx.gammainc(ctx.mpf(df) / 2, x / 2, regularized=True)


def chi_square_p(statistic: Numerical, df: int) -> Numerical | Undefined:
    if df < 1:
        return Undefined("the model is saturated, so there is nothing to test")
    return Numerical(partial(_chi_square_tail, statistic, df))


def _density(ctx: Context, x: Real, df: Freedom) -> Real:
    if df is None:
        return ctx.npdf(x)
    nu = to_real(ctx, df)
    return ctx.exp(-(nu + 1) / 2 * ctx.log1p(x * x / nu)) / (ctx.sqrt(nu) * _beta(ctx, nu / 2))


def _quantile(tails: Fraction, df: Freedom, sign: int, ctx: Context) -> Real:
    """Newton's method on log(tail area) against log(x), which is concave and so cannot cycle."""
    tolerance = ctx.sqrt(ctx.eps) / 256
    with ctx.extraprec(30 + int(1 / (1 - tails)).bit_length()):
        target = ctx.log(to_real(ctx, tails))
        x = ctx.sqrt(-2 * target)
        for _ in range(20 * ctx.prec):
            area = two_tails(ctx, x * x, df)
            step = (ctx.log(area) - target) * area / (2 * x * _density(ctx, x, df))
            x *= ctx.exp(step)
            if abs(step) < tolerance:
                return sign * x
    raise PrecisionError(f"the quantile for a tail area of {tails} did not converge")


@lru_cache(maxsize=256)
def upper_quantile(area: Fraction, df: Freedom = None) -> Fraction | Numerical:
    """The point with the given area to its right, for 0 < area < 1.

    >>> upper_quantile(Fraction(1, 40)).decimal(10)
    '1.959963985'
    """
    if 2 * area == 1:
        return Fraction(0)
    return Numerical(partial(_quantile, 2 * min(area, 1 - area), df, 1 if 2 * area < 1 else -1))
