"""Slow, plain ways to the same answers, which share nothing with the engine."""

from fractions import Fraction
from itertools import pairwise, product

from hypothesis import strategies as st

ULCER = [[12, 10, 4, 6], [5, 8, 8, 11]]


def signed_square(root):
    return root.sign * root.square


def signed_r_squared(counts, scores):
    """r |r| from the definition of a correlation; None where the scores do not vary."""
    cells = [(g, Fraction(x), n) for g in (0, 1) for x, n in zip(scores, counts[g], strict=True)]
    total = sum(n for _, _, n in cells)
    mean_g = Fraction(sum(g * n for g, _, n in cells), total)
    mean_x = sum(x * n for _, x, n in cells) / total
    xy = sum((g - mean_g) * (x - mean_x) * n for g, x, n in cells)
    xx = sum((x - mean_x) ** 2 * n for _, x, n in cells)
    yy = sum((g - mean_g) ** 2 * n for g, _, n in cells)
    return xy * abs(xy) / (xx * yy) if xx else None


def partitions(k):
    for marks in product((False, True), repeat=k - 1):
        yield list(pairwise([0, *(i + 1 for i, mark in enumerate(marks) if mark), k]))


def searched_extremes(counts):
    """Min and max of r |r|, each with its scorings, over every partition of the occupied levels.

    On the face where given levels are tied, r is stationary only at the blocks' shares (or their
    negatives); the faces with two blocks are single points.
    """
    counts = list(zip(*(c for c in zip(*counts, strict=True) if any(c)), strict=True))
    found = {}
    for blocks in partitions(len(counts[0])):
        shares = [
            Fraction(sum(counts[1][a:b]), sum(counts[0][a:b] + counts[1][a:b])) for a, b in blocks
        ]
        values = [0, 1] if len(blocks) == 2 else shares
        if values[0] == values[-1]:
            continue
        values = [Fraction(v - values[0]) / (values[-1] - values[0]) for v in values]
        if values == sorted(values):
            scores = tuple(v for v, (a, b) in zip(values, blocks, strict=True) for _ in range(a, b))
            found.setdefault(signed_r_squared(counts, scores), set()).add(scores)
    return [(best, found[best]) for best in (min(found), max(found))]


def tables(most_levels=6, most=12, occupied=2):
    count = st.one_of(st.integers(0, 3), st.integers(0, most))
    columns = st.lists(st.tuples(count, count), min_size=2, max_size=most_levels)
    return (
        columns.filter(lambda cs: sum(map(any, cs)) >= occupied)
        .map(lambda cs: [list(row) for row in zip(*cs, strict=True)])
        .filter(lambda rows: all(map(any, rows)))
    )
