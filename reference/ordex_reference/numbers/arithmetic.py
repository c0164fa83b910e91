"""The number type in which an iteration runs: binary64, or MPFR at a chosen precision.

Inner loops use MPFR directly because it is some ten times quicker than mpmath.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from ordex_reference.numbers.precision import Context, Real


class Arithmetic(NamedTuple):
    number: Callable[[Real], Real]
    sqrt: Callable[[Real], Real]
    log: Callable[[Real], Real]
    exp: Callable[[Real], Real]
    bits: int
    eps: Real

    def chop(self, value: Real) -> Real:
        """0 for what is only rounding error, since a true zero has no digits to confirm."""
        return self.number(0) if abs(value) < self.eps * 2**40 else value


FLOAT = Arithmetic(float, math.sqrt, math.log, math.exp, 53, 2.0**-52)


@contextmanager
def multiprecision(bits: int) -> Iterator[Arithmetic]:
    """MPFR numbers of this many bits, in a context of their own."""
    import gmpy2

    def number(value: Real) -> Real:
        return gmpy2.mpfr(gmpy2.mpq(value) if isinstance(value, Fraction) else value)

    with gmpy2.context(precision=bits):
        yield Arithmetic(number, gmpy2.sqrt, gmpy2.log, gmpy2.exp, bits, gmpy2.exp2(1 - bits))


def logistic(x: Real, ar: Arithmetic) -> Real:
    return 1 / (1 + ar.exp(-x))


def from_mpf(ar: Arithmetic, value: Real) -> Real:
    sign, mantissa, exponent, _ = value._mpf_
    return ar.number(-mantissa if sign else mantissa) * ar.number(2) ** exponent


def to_mpf(ctx: Context, value: Real) -> Real:
    if not hasattr(value, "as_mantissa_exp"):
        return ctx.mpf(value)
    return ctx.mpf(tuple(map(int, value.as_mantissa_exp()))) if value.is_finite() else ctx.nan
