"""Private mpmath contexts, so that the caller's `mp.dps` is neither read nor changed."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

Context: TypeAlias = Any  # an mpmath.MPContext; mpmath ships no type information
Real: TypeAlias = Any  # an mpf, or whichever number type a generic formula is given

_local = threading.local()


@contextmanager
def working_precision(digits: int) -> Iterator[Context]:
    """This thread's own context, set to `digits` decimal digits for the block."""
    if not hasattr(_local, "context"):
        import mpmath

        _local.context = mpmath.MPContext()
    with _local.context.workdps(digits):
        yield _local.context


def to_real(ctx: Context, value: Fraction | int) -> Real:
    """A rational at the context's precision."""
    return ctx.mpf(value.numerator) / value.denominator


def to_fraction(value: Real) -> Fraction:
    """The rational that a finite mpf stands for."""
    mantissa, exponent = (int(part) for part in abs(value).man_exp)
    size = Fraction(mantissa) * Fraction(2) ** exponent
    return -size if value < 0 else size
