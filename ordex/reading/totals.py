"""Recognises a table's totals row and column, and sets them aside."""

from ordex.reading.cells import text_of
from ordex.reading.grid import Grid
from ordex.reading.labels import named
from ordex.reading.options import ReadOptions, quoted
from ordex.reading.summaries import is_total, may_be_total
from ordex_reference.errors import InputError

_BEYOND_CHANCE = 30  # a row of this many subjects is hardly the sum of the others by accident


def _adds_up(grid: Grid, row: int) -> bool:
    return all(2 * column[row] == sum(column) for column in zip(*grid.counts, strict=True))


def _totals_row(grid: Grid, kind: str, given: list[str], crossed: bool) -> int | None:
    """Which row holds totals. `crossed` says that the last row and last column both add up."""
    last = len(grid.counts) - 1
    texts = [text_of(label) for label in grid.row_labels or [""] * (last + 1)]
    for row in (last, 0) if last else ():
        text = texts[row]
        if text.casefold() in given:
            continue
        if is_total(text):
            if _adds_up(grid, row):
                return row
            raise InputError(
                f"the {kind} {quoted(text)} is not the sum of the other {kind}s; mend the counts, "
                "or use --no-totals if it is not a total"
            )
        if last > 1 and may_be_total(text) and _adds_up(grid, row):
            return row
    if last < 2 or not _adds_up(grid, last) or texts[last].casefold() in given:
        return None
    if crossed or (kind == "row" and not texts[last]):
        return last
    if len(given) != last + 1 and (not texts[last] or sum(grid.counts[last]) >= _BEYOND_CHANCE):
        label = f"is labelled {quoted(texts[last])} but" if texts[last] else "has no label and"
        raise InputError(
            f"the last {kind} {label} is the sum of the others; say whether it is a "
            "total with --totals or --no-totals"
        )
    grid.notes.append(
        f"The last {kind} is the sum of the others but was kept; --totals sets it aside."
    )
    return None


def _drop(grid: Grid, row: int | None, kind: str) -> Grid:
    if row is not None:
        del grid.counts[row]
        label = text_of(grid.row_labels.pop(row)) if grid.row_labels else ""
        grid.notes.append(f"The totals {kind}{f' {quoted(label)}' * bool(label)} was set aside.")
    return grid


def without_totals(grid: Grid, options: ReadOptions) -> Grid:
    stated = options.get("totals")
    if stated is False:
        return grid
    across = grid.transposed()
    sums = [len(g.counts) > 2 and _adds_up(g, -1) for g in (grid, across)]
    if stated:
        if not any(sums):
            raise InputError("--totals was given, but neither the last row nor column adds up")
        row, column = (-1 if adds_up else None for adds_up in sums)
    else:
        given = [[t.casefold() for t in named(options, option)] for option in ("groups", "levels")]
        if options.get("transpose"):
            given.reverse()
        row = _totals_row(grid, "row", given[0], all(sums))
        column = _totals_row(across, "column", given[1], all(sums))
    return _drop(_drop(grid, row, "row").transposed(), column, "column").transposed()
