"""Thins the work of a table with many levels, in 64-bit integer arrays.

Nothing is decided here and nothing is rounded. Runs that PAVA must pool are pooled, and cuts that
cannot be the weakest are dropped; the plain algorithms finish the job.
"""

from array import array
from collections.abc import Iterable

import numpy as np

from ordex_reference.scoring.cuts import Cut, ordering_of, weakest_cuts
from ordex_reference.scoring.isotonic import Pool
from ordex_reference.table import TwoSampleTable

_BATCH = 128


class ManyLevels:
    """A table whose N is below 2**31, so that a product of two counts cannot overflow."""

    def __init__(self, table: TwoSampleTable, m: int, n: int) -> None:
        row0, row1 = (np.frombuffer(array("q", row), dtype=np.int64) for row in table)
        sizes = row0 + row1
        occupied = np.flatnonzero(sizes)
        if len(occupied) < len(sizes):
            row1, sizes = row1[occupied], sizes[occupied]
        self._total = m + n
        self._stops = np.append(occupied[1:], len(row0))
        self._below1, self._below = np.cumsum(row1), np.cumsum(sizes)
        self._excess = (n * self._below - self._total * self._below1)[:-1]
        self.ordering = ordering_of(bool(self._excess.max() > 0), bool(self._excess.min() < 0))

    def pools(self, group: int) -> Iterable[Pool]:
        """Items whose isotonic fit is that of the group's share in each level."""
        sums = self._below1 if group else self._below - self._below1
        sizes, stops = self._below, self._stops
        while True:
            total, weight = np.diff(sums, prepend=0), np.diff(sizes, prepend=0)
            rises = np.append(total[:-1] * weight[1:] < total[1:] * weight[:-1], True)
            kept = np.flatnonzero(rises)
            if 8 * len(kept) > 7 * len(stops):  # stop while the passes still shrink geometrically
                return zip(total.tolist(), weight.tolist(), stops.tolist(), strict=True)
            sums, sizes, stops = sums[kept], sizes[kept], stops[kept]

    def candidate_cuts(self) -> list[Cut]:
        """Cuts among which are all those of least |r|."""
        below = self._below[:-1]
        spread = below * (self._total - below)
        starts = np.arange(0, len(spread), _BATCH)
        # A batch's least excess over its greatest spread bounds its cuts' |r| from below.
        least = np.minimum.reduceat(np.abs(self._excess), starts).tolist()
        widest = np.maximum.reduceat(spread, starts).tolist()
        bounds = list(zip(starts.tolist(), least, widest, strict=True))

        def batch(start: int) -> Iterable[Cut]:
            part = slice(start, min(start + _BATCH, len(spread)))
            columns = self._stops[part], self._excess[part], spread[part]
            return zip(*(column.tolist() for column in columns), strict=True)

        _, excess, width = weakest_cuts(batch(weakest_cuts(bounds)[0][0]))[0]
        return [
            cut
            for start, low, wide in bounds
            if low * low * width <= excess * excess * wide
            for cut in batch(start)
        ]
