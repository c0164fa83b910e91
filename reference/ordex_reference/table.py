"""The 2 x k table of counts."""

from collections.abc import Sequence
from typing import NamedTuple


class TwoSampleTable(NamedTuple):
    """Counts of group 0 and group 1, lowest level first.

    The mathematics trusts its input: rows of equal length, of non-negative ints, neither all zero.
    """

    row0: Sequence[int]
    row1: Sequence[int]

    @property
    def total(self) -> int:
        """N, the number of subjects."""
        return sum(self.row0) + sum(self.row1)

    @property
    def level_totals(self) -> list[int]:
        return [a + b for a, b in zip(self.row0, self.row1, strict=True)]

    @property
    def occupied(self) -> list[int]:
        """The positions, from 0, of the levels that hold a subject."""
        return [level for level, size in enumerate(self.level_totals) if size]

    def swapped(self) -> "TwoSampleTable":
        return TwoSampleTable(self.row1, self.row0)
