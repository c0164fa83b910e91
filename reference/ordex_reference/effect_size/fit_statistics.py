"""The three statistics that compare a restricted fit with the unrestricted one (section 3)."""

from typing import Literal

from ordex_reference.numbers.arithmetic import Arithmetic
from ordex_reference.numbers.precision import Real
from ordex_reference.solvers import Vector

FitMethod = Literal["lrt", "score", "pseudo_score"]


def deviance(counts: Vector, fitted: Vector, ar: Arithmetic) -> Real:
    """G^2 of one multinomial sample against fitted probabilities."""
    n, log = sum(counts), ar.log
    return 2 * sum([y * log(y / (n * p)) for y, p in zip(counts, fitted, strict=True) if y])


def pearson(counts: Vector, fitted: Vector) -> Real:
    """Pearson's statistic of one multinomial sample; a cell that is empty in both adds nothing."""
    n = sum(counts)
    return sum([(y - n * p) ** 2 / p for y, p in zip(counts, fitted, strict=True) if p]) / n
