"""Recognises a table's rows and columns of totals, and sets them aside."""

import re
from collections.abc import Iterable, Sequence

from ordex.reading.cells import is_missing, text_of
from ordex.reading.grid import Grid
from ordex.reading.labels import is_no_answer, named
from ordex.reading.options import ReadOptions, quoted
from ordex.reading.summaries import is_statistic, is_total, may_be_total
from ordex_reference.errors import InputError

_BEYOND_CHANCE = 30  # a row of this many subjects is hardly the sum of the others by accident
# A sample size may count subjects that the table lacks.
_SIZE = re.compile(r"(total\W*)?\(?n\)?(\W*total)?")
_MOST_LABELLED = 20  # rows with a word such as "all" to try; more than that are a scale's labels


def _is_sum(grid: Grid, row: int, parts: Iterable[int]) -> bool:
    columns = zip(*(grid.counts[part] for part in parts), strict=True)
    return [*map(sum, columns)] == grid.counts[row]


def _last_adds_up(grid: Grid) -> bool:
    return len(grid.counts) > 2 and _is_sum(grid, -1, range(len(grid.counts) - 1))


def _sums_its_neighbours(grid: Grid, row: int) -> bool:
    """Whether it is the sum of two or more rows that adjoin it."""
    for side in grid.counts[:row][::-1], grid.counts[row + 1 :]:
        sums = [0] * len(grid.counts[row])
        for taken, part in enumerate(side):
            sums = [a + b for a, b in zip(sums, part, strict=True)]
            if taken and sums == grid.counts[row] and sum(sums) >= _BEYOND_CHANCE:
                return True
    return False


def _labelled_totals(
    grid: Grid, kind: str, given: Sequence[str], missing: Sequence[str]
) -> list[int]:
    """The rows labelled as totals, wherever they stand. They may leave out the missing values."""
    texts = [text_of(label).casefold() for label in grid.row_labels or ()]
    free = [(row, text) for row, text in enumerate(texts) if text not in given]
    marked = [row for row, text in free if is_total(text) or may_be_total(text)]
    unanswered = {i for i, t in free if t in missing or (t and is_missing(t)) or is_no_answer(t)}
    found = []
    for row in marked[:_MOST_LABELLED] if len(texts) > 1 else ():
        others = set(range(len(texts))) - {row}
        alike = {i for i in marked if is_total(texts[i]) or grid.counts[i] == grid.counts[row]}
        choices = others, others - alike, others - alike - unanswered
        least = 1 if is_total(texts[row]) else 2
        if any(len(parts) >= least and _is_sum(grid, row, parts) for parts in choices):
            found.append(row)
    for row, text in free:
        label = quoted(text_of((grid.row_labels or ())[row]))
        partial = row in marked[:_MOST_LABELLED] and _sums_its_neighbours(grid, row)
        size = _SIZE.fullmatch(text) and len(texts) > 2 and "y" not in texts
        partial = partial or bool(size and 2 * sum(grid.counts[row]) > sum(map(sum, grid.counts)))
        if row not in found and len(texts) > 1 and (is_total(text) or partial):
            raise InputError(
                f"the {kind} {label} is not the sum of all the other {kind}s; mend the counts, "
                f"remove any {kind} that holds none, or use --no-totals if it is not a total"
            )
        if is_statistic(text):
            raise InputError(
                f"the {kind} {label} seems to hold a statistic; remove it, or use --no-totals if "
                "it holds counts"
            )
    return found


def _unlabelled_total(grid: Grid, kind: str, given: Sequence[str], sure: bool) -> list[int]:
    """The last row, if it adds up and is `sure`, or cannot well be anything else."""
    last = len(grid.counts) - 1
    text = text_of(grid.row_labels[last]) if grid.row_labels else ""
    if not _last_adds_up(grid) or text.casefold() in given:
        return []
    if sure or (kind == "row" and not text):
        return [last]
    if len(given) != last + 1 and (not text or sum(grid.counts[last]) >= _BEYOND_CHANCE):
        label = f"is labelled {quoted(text)} but" if text else "has no label and"
        raise InputError(
            f"the last {kind} {label} is the sum of the others; say whether it is a "
            "total with --totals or --no-totals"
        )
    grid.notes.append(
        f"The last {kind} is the sum of the others but was kept; --totals sets it aside."
    )
    return []


def _drop(grid: Grid, rows: Sequence[int], kind: str) -> Grid:
    for row in reversed(rows):
        del grid.counts[row]
        label = text_of(grid.row_labels.pop(row)) if grid.row_labels else ""
        grid.notes.append(f"The totals {kind}{f' {quoted(label)}' * bool(label)} was set aside.")
    return grid


def without_totals(grid: Grid, options: ReadOptions) -> Grid:
    stated = options.get("totals")
    if stated is False:
        return grid
    *given, missing = (
        [text.casefold() for text in named(options, option)]
        for option in ("groups", "levels", "missing")
    )
    sides = grid, grid.transposed()
    sure = bool(stated) or all(map(_last_adds_up, sides))
    rows, columns = (
        _labelled_totals(side, kind, names, missing) or _unlabelled_total(side, kind, names, sure)
        for side, kind, names in zip(
            sides, ("row", "column"), given[:: -1 if options.get("transpose") else 1], strict=True
        )
    )
    if stated and not (rows or columns):
        raise InputError("--totals was given, but neither the last row nor column adds up")
    return _drop(_drop(grid, rows, "row").transposed(), columns, "column").transposed()
