"""Percentages, which must never be taken for counts."""

import re
from collections.abc import Sequence

from ordex.reading.cells import Cell, text_of
from ordex.reading.grid import Grid
from ordex.reading.options import quoted
from ordex_reference.errors import InputError

_MARK = re.compile(r"[(\[]?(%|(?<![a-z])(percent(age)?s?|pct)(?![a-z]))[)\]]?")
# "25-50%" is a level, and "None, n (%)" holds counts.
_INNOCENT = re.compile(r"\d ?(%|percent)|\bn\b")


def _marked(labels: Sequence[Cell]) -> str | None:
    """The first label that says that it has percentages, alone or beside its own counts."""
    texts = {text_of(label).casefold(): text_of(label) for label in labels}
    for text, label in texts.items():
        if _MARK.search(text) and (
            not _INNOCENT.search(text) or _MARK.sub("", text).strip(" ,") in texts
        ):
            return label
    return None


def check_not_percentages(grid: Grid, name: str) -> None:
    """Refuse what is labelled as percentages, and note what only adds up like them."""
    for kind, side in ("row", grid), ("column", grid.transposed()):
        if label := _marked(side.row_labels or ()):
            raise InputError(
                f"{kind} {quoted(label)} of {name} seems to hold percentages, and ordex needs "
                f"the counts alone; remove such {kind}s, or rename them if they are counts"
            )
        if len(side.counts) > 1 and all(99 <= sum(row) <= 101 for row in side.counts):
            grid.notes.append(
                f"Each {kind} adds up to about 100. If these are percentages, the results are "
                "wrong: give the counts."
            )
