"""Recognises a table's totals row and column, and sets them aside."""

from ordex.reading.cells import text_of
from ordex.reading.grid import Grid
from ordex.reading.labels import split_list
from ordex.reading.options import ReadOptions, quoted
from ordex.reading.records import is_total
from ordex_reference.errors import InputError

# These may as well name a real level or group, so they are totals only if they add up.
_POSSIBLE_TOTALS = frozenset(["all", "n", "overall", "both", "combined", "tot", "margin"])


def _adds_up(grid: Grid, row: int) -> bool:
    return all(2 * column[row] == sum(column) for column in zip(*grid.counts, strict=True))


def _totals_row(grid: Grid, kind: str, named: list[str], crossed: bool) -> int | None:
    """Which row holds totals. `crossed` says that the last row and last column both add up."""
    last = len(grid.counts) - 1
    texts = [text_of(label) for label in grid.row_labels or [""] * (last + 1)]
    for row in (last, 0) if last else ():
        text = texts[row]
        if text.casefold() in named:
            continue
        if is_total(text):
            if _adds_up(grid, row):
                return row
            raise InputError(
                f"the {kind} {quoted(text)} is not the sum of the other {kind}s; mend the counts, "
                "or use --no-totals if it is not a total"
            )
        if last > 1 and text.casefold() in _POSSIBLE_TOTALS and _adds_up(grid, row):
            return row
    if last < 2 or not _adds_up(grid, last) or texts[last].casefold() in named:
        return None
    if crossed or (kind == "row" and not texts[last]):
        return last
    if not texts[last] and len(named) != last + 1:
        raise InputError(
            f"the last {kind} has no label and is the sum of the others; say whether it is a "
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
        given = [options.get("groups"), options.get("levels")]
        named = [
            [] if g is None else [t.casefold() for t in split_list(g, "a list")] for g in given
        ]
        if options.get("transpose"):
            named.reverse()
        row = _totals_row(grid, "row", named[0], all(sums))
        column = _totals_row(across, "column", named[1], all(sums))
    return _drop(_drop(grid, row, "row").transposed(), column, "column").transposed()
