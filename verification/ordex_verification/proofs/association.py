"""Proofs about the variances of tau-b' and gamma'."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

from ordex_reference.association import measures
from ordex_verification.proofs.statement import Equations, Statements, unknowns

STATEMENTS = Statements()
_SAW = "Schollenberger, Agresti and Wackerly"


def _tables(
    *shapes: tuple[int, ...],
) -> Iterator[tuple[list[list[Any]], measures.Slopes, list[Any]]]:
    """Symbolic counts, the engine's slopes, and the four sums over pairs from their definitions."""
    for r, c in shapes:
        *counts, x = unknowns(*[c] * (r + 1))
        sums: list[Any] = [0] * 4
        for (a, b), (i, j) in combinations(product(range(r), range(c)), 2):
            gap, sign = x[j] - x[b], int(i > a)
            distance = gap if j > b else -gap  # the values rise with the column
            for k, score in enumerate((gap * sign, distance * sign, gap * gap, sign)):
                sums[k] += counts[a][b] * counts[i][j] * score
        yield counts, measures.slopes(counts, measures.distances(x)), sums


def _cells(*tables: Any) -> Iterator[tuple[Any, ...]]:
    return zip(*([x for row in table for x in row] for table in tables), strict=True)


@STATEMENTS.add(f"{_SAW}, equations (2.4) and (3.2) to (3.4)", "each r and c from 2 to 4")
def pair_sums() -> Equations:
    """The running sums give the four sums over all pairs, and their derivatives in each count."""
    for counts, slopes, sums in _tables(*product(range(2, 5), repeat=2)):
        for slope, total in zip(slopes, sums, strict=True):
            yield measures.twice_sum(counts, slope), 2 * total
            yield from ((s, total.diff(n)) for n, s in _cells(counts, slope))


@STATEMENTS.add(f"{_SAW}, result 3.4", "tables of 2 x 2, 2 x 3 and 3 x 2")
def association_derivatives() -> Equations:
    """The terms whose spread is each variance are the derivatives of gamma' and tau-b'."""
    for counts, slopes, (nu, delta, u, v) in _tables((2, 2), (2, 3), (3, 2)):
        psi, w = measures.gamma_influence(counts, slopes)
        yield w, (4 * delta**2) ** 2
        yield from (
            (s, 4 * (delta * nu.diff(n) - nu * delta.diff(n))) for n, s in _cells(counts, psi)
        )
        psi, w = measures.tau_influence(counts, slopes)
        yield w, 64 * (u * v) ** 3
        # The derivative of nu / sqrt(u v) is (2 u v nu' - nu (u v)') / (2 (u v)^(3/2)).
        yield from (
            (s, 4 * (2 * u * v * nu.diff(n) - nu * (u * v).diff(n))) for n, s in _cells(counts, psi)
        )


@STATEMENTS.add(f"{_SAW}, result 3.4", "each r and c from 2 to 3")
def phi_bar() -> Equations:
    """For gamma', phi-bar is 0."""
    for counts, slopes, _ in _tables(*product((2, 3), repeat=2)):
        yield measures.twice_sum(counts, measures.gamma_influence(counts, slopes)[0]), 0
