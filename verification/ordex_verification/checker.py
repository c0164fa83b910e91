"""Checks a certificate in rational arithmetic. It imports nothing of ordex and pools nothing."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Any

_ORDERINGS = ("identical", "group1_greater", "group0_greater", "incomparable")


def _rational(text: str) -> Fraction:
    return Fraction(*(int(term, 0) for term in text.split("/")))


def _faults_of_maximum(low: list[int], high: list[int], claim: Any, sign: int) -> Iterator[str]:
    """Why the claim is not the greatest correlation between score and being in `high`."""
    x = [_rational(score) for score in claim["scores"]]
    if len(x) != len(low) or x != sorted(x) or x[0] != 0 or x[-1] != 1:
        yield "the scores do not rise from 0 to 1, one a level"
        return
    sizes = [a + b for a, b in zip(low, high, strict=True)]
    m, n, total = sum(low), sum(high), sum(sizes)
    mean = sum(w * s for w, s in zip(sizes, x, strict=True)) / total
    spread = sum(w * (s - mean) ** 2 for w, s in zip(sizes, x, strict=True))
    covariance = sum(y * (s - mean) for y, s in zip(high, x, strict=True))
    if not spread:
        yield "the scores do not vary among the subjects"
        return
    r2 = covariance**2 * total / (m * n * spread)
    t2 = None if total == 2 else "inf" if r2 == 1 else (total - 2) * r2 / (1 - r2)
    for name, value in ("r_squared", r2), ("t_squared", t2), ("cmh", (total - 1) * r2):
        stated = claim[name]
        if (stated if stated in (None, "inf") else _rational(stated)) != value:
            yield f"{name} is not that of the scores"
    if claim["sign"] != sign * ((covariance > 0) - (covariance < 0)):
        yield "the sign is not that of the scores"
    for cut, (below, hits, moment) in enumerate(
        zip(
            accumulate(sizes),
            accumulate(high),
            accumulate(w * (s - mean) for w, s in zip(sizes, x, strict=True)),
            strict=True,
        ),
        1,
    ):
        gain = Fraction(n * below, total) - hits  # the cut's own covariance
        if covariance > 0:
            # Regress the group on the score: no cut may covary positively with the residuals.
            beaten = gain + covariance / spread * moment > 0
        else:
            beaten = gain > 0 or gain**2 * total**2 < r2 * m * n * below * (total - below)
        if beaten:
            yield f"a scoring that moves towards cut {cut} does better"
            return


def faults(certificate: Any) -> list[str]:
    """Everything that is wrong with a certificate of format 1; nothing, if it holds."""
    try:
        row0, row1 = rows = certificate["counts"]
        if len(row0) != len(row1) or not all(type(y) is int and y >= 0 for y in row0 + row1):
            return ["the counts are not two equal rows of integers"]
        if not all(map(any, rows)):
            return ["a group is empty"]
        m, n = sum(row0), sum(row1)
        gaps = [n * a - m * b for a, b in zip(accumulate(row0), accumulate(row1), strict=True)]
        ordering = _ORDERINGS[(max(gaps) > 0) + 2 * (min(gaps) < 0)]
        return [
            *[f"the ordering is {ordering}"] * (certificate["ordering"] != ordering),
            *(f"min: {fault}" for fault in _faults_of_maximum(row1, row0, certificate["min"], -1)),
            *(f"max: {fault}" for fault in _faults_of_maximum(row0, row1, certificate["max"], 1)),
        ]
    except (KeyError, TypeError, ValueError, AttributeError, ZeroDivisionError) as error:
        return [f"it is malformed ({type(error).__name__}: {error})"]
