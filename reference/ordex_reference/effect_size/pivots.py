"""The intervals and tests that need no restricted fit.

Each is a pivot: a statistic for theta0 that is referred to z^2, or for Brunner-Munzel to t^2.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from ordex_reference.distributions import p_value, upper_quantile
from ordex_reference.effect_size.estimate import Moments
from ordex_reference.effect_size.inversion import Interval, ThetaTest, chi_square_test
from ordex_reference.numbers import Number, Numerical, SignedRoot, Undefined
from ordex_reference.numbers.precision import Context, Real, to_real
from ordex_reference.solvers import find_root

Value = Fraction | Numerical


def real(ctx: Context, value: Value | SignedRoot) -> Real:
    if isinstance(value, SignedRoot):
        return value.sign * ctx.sqrt(to_real(ctx, value.square))
    return value.at(ctx) if isinstance(value, Numerical) else to_real(ctx, value)


def two_sided_quantile(confidence: Fraction, df: Fraction | None = None) -> Numerical:
    quantile = upper_quantile((1 - confidence) / 2, df)
    assert isinstance(quantile, Numerical)  # it is rational only at the median
    return quantile


def _both(limit: Callable[[int, Context], Real], theta: Value | None = None) -> Interval:
    """Limits from a function of the side, -1 or 1. An estimate of 0 or 1 is its own limit."""
    low, high = (
        Fraction(end) if theta == end else Numerical(partial(limit, 2 * end - 1)) for end in (0, 1)
    )
    return Interval(low, high)


def _undefined(reason: str) -> tuple[Interval, ThetaTest]:
    value = Undefined(reason)
    return Interval(value, value), ThetaTest(value, value)


def _exact_test(gap: Fraction, variance: Fraction, df: Fraction | None = None) -> ThetaTest:
    if not variance:
        return _undefined("the estimated variance is 0")[1]
    square = gap * gap / variance
    return ThetaTest(square, p_value(SignedRoot(*square.as_integer_ratio()), df, "two-sided"))


def _wald_limit(
    theta: Value | SignedRoot, variance: Value, z: Numerical, side: int, ctx: Context
) -> Real:
    return real(ctx, theta) + side * z.at(ctx) * ctx.sqrt(real(ctx, variance))


def wald_interval(theta: Value | SignedRoot, variance: Value, z: Numerical) -> Interval:
    """Section 3.1. It is not clipped to [0, 1], and is a single point where the variance is 0."""
    return (
        Interval(theta, theta) if variance == 0 else _both(partial(_wald_limit, theta, variance, z))
    )


def _logit(ctx: Context, theta: Value) -> tuple[Real, Real]:
    """logit(theta) and theta (1 - theta)."""
    low = real(ctx, theta)
    high = to_real(ctx, 1 - theta) if isinstance(theta, Fraction) else 1 - low
    return ctx.log(low / high), low * high


def _logit_limit(theta: Value, variance: Value, z: Numerical, side: int, ctx: Context) -> Real:
    centre, slope = _logit(ctx, theta)
    return 1 / (1 + ctx.exp(-centre - side * z.at(ctx) * ctx.sqrt(real(ctx, variance)) / slope))


def logit_wald_interval(theta: Value, variance: Value, z: Numerical) -> Interval:
    """Section 3.1, which takes it to be [0, 1] where the estimate is 0 or 1."""
    if theta in (0, 1):
        return Interval(Fraction(0), Fraction(1))
    return (
        Interval(theta, theta)
        if variance == 0
        else _both(partial(_logit_limit, theta, variance, z))
    )


def _wald_statistic(
    theta: Value, variance: Value, null: Fraction, logit: bool, ctx: Context
) -> Real:
    gap = real(ctx, theta) - to_real(ctx, null)
    if logit:
        centre, slope = _logit(ctx, theta)
        gap = (centre - _logit(ctx, null)[0]) * slope
        if (
            isinstance(theta, Fraction)
            and abs(excess := (theta - null) / (null * (1 - theta))) < 0.5
        ):
            gap = ctx.log1p(to_real(ctx, excess)) * slope  # the same, without the cancellation
    return gap * gap / real(ctx, variance)


def wald_test(theta: Value, variance: Value, null: Fraction, *, logit: bool) -> ThetaTest:
    if variance == 0:
        return _undefined("the estimated variance is 0")[1]
    if theta == null:
        return ThetaTest(Fraction(0), Fraction(1))
    if isinstance(theta, Fraction) and isinstance(variance, Fraction) and not logit:
        return _exact_test(theta - null, variance)
    return chi_square_test(Numerical(partial(_wald_statistic, theta, variance, null, logit)))


def newcombe_factor(u: Real, m: Real, n: Real) -> Real:
    """The variance at theta = u over u (1 - u), in method 5 of Newcombe (2006)."""
    return (1 + (m + n - 2) * ((1 - u) / (2 - u) + u / (1 + u)) / 2) / (m * n)


def _newcombe_limit(theta: Fraction, m: int, n: int, z: Numerical, side: int, ctx: Context) -> Real:
    square = z.at(ctx) ** 2
    with ctx.extraprec(2 * (m + n).bit_length() + abs(ctx.mag(square)) + 10):
        t = to_real(ctx, theta if side < 0 else 1 - theta)  # the upper limit mirrors the lower

        def excess(u: Real) -> Real:
            gap = (t - u) * ((t - u) / (1 - u) if t < 1 else 1)
            return gap - square * u * newcombe_factor(u, m, n)

        u = find_root(excess, (ctx.zero, t * t), (t, excess(t)), 16 * ctx.eps)
        return u if side < 0 else 1 - u


def newcombe(
    theta: Fraction, m: int, n: int, z: Numerical, null: Fraction
) -> tuple[Interval, ThetaTest]:
    test = _exact_test(theta - null, null * (1 - null) * newcombe_factor(null, m, n))
    return _both(partial(_newcombe_limit, theta, m, n, z), theta), test


def halperin_terms(sample: Moments, m: Real, n: Real) -> tuple[Real, Real]:
    """Rho of Halperin, Hamdy and Thall (1989) as a quotient; a reconstruction."""
    theta, c, d, ties = sample
    a_and_b = n * c + m * d - 2 * theta + ties / 2  # (n - 1) A + (m - 1) B
    e = ((m * n - m - n + 2) * theta - m * n * theta * theta + a_and_b) / ((m - 1) * (n - 1))
    return (m + n - 2) * theta - a_and_b, (m + n - 2) * e


def halperin_factor(rho: Real, m: Real, n: Real) -> Real:
    return (m + n - 1 - (m + n - 2) * rho) / (m * n)


def _wilson_limit(theta: Fraction, factor: Fraction, z: Numerical, side: int, ctx: Context) -> Real:
    t, k = to_real(ctx, theta), z.at(ctx) ** 2 * to_real(ctx, factor)
    far = 2 * t + k + ctx.sqrt(k * k + 4 * k * to_real(ctx, theta * (1 - theta)))
    return far / (2 + 2 * k) if side > 0 else 2 * t * t / far


def halperin(
    sample: Moments, m: int, n: int, z: Numerical, null: Fraction
) -> tuple[Interval, ThetaTest]:
    if min(m, n) < 2:
        return _undefined("it needs two subjects in each group")
    theta = sample.theta
    top, bottom = halperin_terms(sample, m, n)
    rho = (
        Fraction(0)
        if theta in (0, 1) or not bottom
        else min(max(top / bottom, Fraction(0)), Fraction(1))
    )
    factor = halperin_factor(rho, m, n)
    test = _exact_test(theta - null, null * (1 - null) * factor)
    return _both(partial(_wilson_limit, theta, factor, z), theta), test


def brunner_munzel_terms(sample: Moments, m: Real, n: Real) -> tuple[Real, Real]:
    """The variance of Brunner and Munzel (2000), and its square over the degrees of freedom."""
    first, second = sample.spreads()
    first, second = first / (m - 1), second / (n - 1)
    return first + second, first * first / (m - 1) + second * second / (n - 1)


def brunner_munzel(
    sample: Moments, m: int, n: int, confidence: Fraction, null: Fraction
) -> tuple[Interval, ThetaTest]:
    if min(m, n) < 2:
        return _undefined("it needs two subjects in each group")
    theta: Number = sample.theta
    variance, divisor = brunner_munzel_terms(sample, m, n)
    if not variance:
        return Interval(theta, theta), _exact_test(sample.theta - null, variance)
    df = variance * variance / divisor
    interval = wald_interval(sample.theta, variance, two_sided_quantile(confidence, df))
    return interval, _exact_test(sample.theta - null, variance, df)
