"""Every table up to a size."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from ordex_reference.table import TwoSampleTable


def compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """Every way to put `total` subjects in `parts` levels.

    >>> list(compositions(2, 2))
    [(0, 2), (1, 1), (2, 0)]
    """
    for bars in combinations(range(total + parts - 1), parts - 1):
        yield tuple(b - a - 1 for a, b in pairwise((-1, *bars, total + parts - 1)))


def tables_of(k: int, m: int, n: int, least_occupied: int = 2) -> Iterator[TwoSampleTable]:
    """Every table with k levels and these group sizes."""
    for row0 in compositions(m, k):
        for row1 in compositions(n, k):
            table = TwoSampleTable(row0, row1)
            if len(table.occupied) >= least_occupied:
                yield table


def shapes(most_levels: int, most_total: int) -> list[tuple[int, int, int]]:
    """Every (k, m, n) with k >= 2 and neither group empty, smallest first."""
    return [
        (k, m, total - m)
        for k in range(2, most_levels + 1)
        for total in range(2, most_total + 1)
        for m in range(1, total)
    ]
