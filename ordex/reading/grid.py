"""Finds the counts and labels of a contingency table among titles and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ordex.reading.cells import (
    Cell,
    NumberStyle,
    is_missing,
    looks_numeric,
    parse_count,
    parse_number,
    text_of,
)
from ordex.reading.labels import split_list
from ordex.reading.options import MAX_TABLE_ROWS, ReadOptions, listing, quoted
from ordex.reading.records import is_total
from ordex.reading.source import ColumnSource, Row, RowSource, Source
from ordex_reference.errors import InputError

_RULE = re.compile(r"[-=_+:| ]*")
_GROUP_WORD = re.compile(
    r"\b(groups?|grp|gruppe|groupe|grupo|treatments?|treat|trt\w?|tx|arms?|dose|drug|sex|gender"
    r"|population|sample|cohort|exposure|condition|row labels|id)\b",
    re.IGNORECASE,
)
_REMARKS = re.compile("note|remark|comment|source", re.IGNORECASE)
_SUBJECT_HINT = "If it has a row a subject, name its columns with --group and --outcome"


@dataclass
class Grid:
    """A rectangle of counts. Labels are None where the data give none."""

    counts: list[list[int]]
    row_labels: list[Cell] | None = None
    column_labels: list[Cell] | None = None
    style: NumberStyle = field(default_factory=NumberStyle)
    notes: list[str] = field(default_factory=list)
    corner: str = ""

    def transposed(self) -> "Grid":
        columns = [list(column) for column in zip(*self.counts, strict=True)]
        return Grid(
            columns, self.column_labels, self.row_labels, self.style, self.notes, self.corner
        )


def _filled_rows(source: Source) -> list[Row]:
    """The rows that hold something, without trailing blanks or wholly blank columns."""
    rows = []
    for row in source.rows():
        texts = [text_of(cell) for cell in row.cells]
        while texts and not texts[-1]:
            texts.pop()
        comment = texts and texts[0].startswith("# ") and not looks_numeric(texts[-1])
        if not comment and not all(map(_RULE.fullmatch, texts)):
            rows.append(Row(row.number, row.cells[: len(texts)]))
        if len(rows) > MAX_TABLE_ROWS + 10:
            raise InputError(
                f"{source.name} has more than the {MAX_TABLE_ROWS:,} rows that a table of counts "
                f"may have. {_SUBJECT_HINT}"
            )
    wide = [row for row in rows if sum(map(bool, map(text_of, row.cells[:99]))) > 1]
    used = {i for row in wide for i, cell in enumerate(row.cells) if text_of(cell)}
    return [Row(n, [c for i, c in enumerate(cells) if i in used]) for n, cells in rows]


def _holds_counts(row: Row) -> bool:
    rest = [cell for cell in row.cells[1:50] if text_of(cell)]
    return bool(rest) and 2 * sum(map(looks_numeric, rest)) >= len(rest)


def _is_header(body: Sequence[Row], groups: Sequence[str]) -> bool:
    """Whether a first row that is mostly numbers names the levels."""
    (corner, *titles), below = body[0].cells, body[1:]
    if not below or text_of(corner).casefold() in [group.casefold() for group in groups]:
        return False
    if not text_of(corner) and all(text_of(row.cells[0]) for row in below[:2]):
        return True
    if len(below) < 2 or (len(below) == 2 and is_total(text_of(below[1].cells[0]))):
        return False
    numbers = [n for cell in titles if (n := parse_number(cell)) is not None]
    if len(numbers) < len(titles):
        return all(map(text_of, titles))
    labelled = not looks_numeric(below[0].cells[0])
    if (first := parse_number(corner)) is not None:
        if labelled:
            return len(titles) + 2 == len(below[0].cells)
        numbers.insert(0, first)
    elif not labelled or _GROUP_WORD.fullmatch(text_of(corner)):
        return len(set(numbers)) == len(numbers)
    return {b - a for a, b in pairwise(numbers)} in ({1}, {-1}) and min(numbers) in (0, 1)


def _split_header(source: Source, options: ReadOptions) -> tuple[Row | None, list[Row]]:
    """The row of level names, if any, and the rows of counts."""
    rows = _filled_rows(source)
    if not rows:
        raise InputError(f"{source.name} is empty")
    if isinstance(source, ColumnSource):
        return rows[0], rows[1:]
    marked = [i for i, row in enumerate(rows) if _holds_counts(row)]
    if not marked:
        raise InputError(f"{source.name} holds no table of counts. {_SUBJECT_HINT}")
    width = max(len(rows[i].cells) for i in marked)
    # A narrow row that happens to hold a number, such as "Exported,2024", is still a title.
    while len(marked) > 3 and len(rows[marked[0]].cells) < width - 1 and marked[1] > marked[0] + 1:
        del marked[0]
    last = marked[-1]
    prose = isinstance(source, RowSource) and source.space_separated
    while last + 1 < len(rows) and len(rows[last + 1].cells) == width and not prose:
        last += 1  # as wide as the table, so not a footnote: its cells must be counts
    above, body = rows[: marked[0]], rows[marked[0] : last + 1]
    if rows[last + 1 :]:
        source.notes.append(
            f"Row {rows[last + 1].number} and any below it were set aside as notes."
        )
    stated = options.get("header")
    if stated is False:
        return None, body
    named = [row for row in above if sum(map(bool, map(text_of, row.cells[:99]))) > 1]
    fits = bool(named) and width - 1 <= len(named[-1].cells) <= width
    groups = split_list(options["groups"], "--groups") if options.get("groups") is not None else []
    if _is_header(body, groups) or (stated and not fits):
        if all(map(looks_numeric, body[0].cells[1:])) and text_of(body[0].cells[0]) and not stated:
            source.notes.append(
                f"Row {body[0].number} was read as the levels' names; --no-header changes that."
            )
        return body[0], body[1:]
    return (named[-1] if fits or (named and named[-1].number + 1 == body[0].number) else None), body


def _has_row_labels(header: Row | None, body: Sequence[Row], source: Source) -> bool:
    first = [row.cells[0] for row in body if not is_total(text_of(row.cells[0]))]
    numeric = sum(map(looks_numeric, first))
    if isinstance(source, ColumnSource) and source.row_names is not None:
        return True
    if not numeric or len(first) < len(body):
        return True
    if header and numeric < len(first) and all(map(looks_numeric, header.cells[1:])):
        return not looks_numeric(header.cells[0])
    if header is None or (numeric < len(first) and text_of(header.cells[0])):
        # Beside numbers, `1O` is a mistyped count and `Placebo` a label.
        return any(not looks_numeric(cell) and text_of(cell)[:2].isalpha() for cell in first)
    corner = text_of(header.cells[0])
    if not corner or len(header.cells) < len(body[0].cells) or _GROUP_WORD.search(corner):
        return True
    if looks_numeric(corner):
        return False
    codes = sorted(text_of(cell) for cell in first)
    if all(map(looks_numeric, header.cells[1:])) or codes in (["0", "1"], ["1", "2"]):
        raise InputError(
            f"the first column of {source.name}, {quoted(corner)}, could name the groups or be a "
            "level; say which with --row-labels or --no-row-labels"
        )
    source.notes.append(
        f"The first column, {quoted(corner)}, was read as a level; --row-labels changes that."
    )
    return False


def _without_index(header: Row | None, body: list[Row]) -> tuple[Row | None, list[Row]]:
    """Drop the row numbers that pandas and R write before a column of labels."""
    numbers = [text_of(row.cells[0]) for row in body]
    counted = [[str(i + start) for i in range(len(body))] for start in (0, 1)]
    labelled = all(len(row.cells) > 2 and not looks_numeric(row.cells[1]) for row in body)
    if header is None or numbers not in counted or not labelled:
        return header, body
    if len(header.cells) == len(body[0].cells):
        header = Row(header.number, header.cells[1:])
    return header, [Row(number, cells[1:]) for number, cells in body]


def _without_last_words(
    header: Row | None, body: list[Row], notes: list[str]
) -> tuple[Row | None, list[Row]]:
    """A last column of words holds the rows' labels or, if they have some already, remarks."""
    width = len(header.cells) if header else 0
    last = [text_of(row.cells[-1]) for row in body if len(row.cells) == width]
    worded = all(text[:1].isalpha() and not is_missing(text) for text in last)
    if header is None or width < 4 or not last or not worded:
        return header, body
    if len(last) == len(body) and all(looks_numeric(row.cells[0]) for row in body):
        header, *body = [Row(n, [cells[-1], *cells[:-1]]) for n, cells in (header, *body)]
    elif len(last) == len(body) or _REMARKS.search(text_of(header.cells[-1])):
        notes.append(f"Column {quoted(text_of(header.cells[-1]))} holds words and was set aside.")
        header, *body = [Row(n, cells[: width - 1]) for n, cells in (header, *body)]
    return header, body


def read_grid(source: Source, options: ReadOptions) -> Grid:
    """The table of counts in a file or data frame, totals included."""
    header, body = _without_index(*_split_header(source, options))
    header, body = _without_last_words(header, [row for row in body if row.cells], source.notes)
    if not body:
        raise InputError(f"{source.name} has a header but no counts")
    labelled = options.get("row_labels")
    skip = int(_has_row_labels(header, body, source) if labelled is None else labelled)
    try:
        grid = counts_grid(body, skip, header, source.name, source.style, source.notes)
        texts = [text_of(label).casefold() for label in grid.row_labels or ()]
        if twice := [text for text in texts if texts.count(text) > 1]:
            raise InputError(f"{source.name} has more than one row labelled {quoted(twice[0])}")
    except InputError as error:
        if len(body) < 4:
            raise
        columns = f": it has {listing(map(text_of, header.cells))}" if header else ""
        raise InputError(f"{error}. {_SUBJECT_HINT}{columns}") from None
    return grid


def counts_grid(
    body: Sequence[Row],
    skip: int,
    header: Row | None,
    name: str,
    style: NumberStyle,
    notes: list[str],
) -> Grid:
    """Rows of cells as a grid; the first `skip` cells of each are its label."""
    longest = max(body, key=lambda row: len(row.cells))
    width = len(longest.cells) - skip
    for row in body:
        if len(row.cells) - skip != width:
            raise InputError(
                f"the rows of {name} differ in length: row {row.number} has "
                f"{len(row.cells) - skip} counts and row {longest.number} has {width}, so row "
                f"{row.number}, column {len(row.cells) + 1} is missing; write 0 for an empty level"
            )
    titles = None
    if header is not None:
        corner = text_of(header.cells[0])
        short = len(header.cells) == width and corner and not _GROUP_WORD.fullmatch(corner)
        titles = list(header.cells if short else header.cells[skip:])
        if len(titles) != width:
            raise InputError(
                f"row {header.number} of {name} names {len(titles)} levels, but the rows have "
                f"{width} counts; mend it, or use --no-header if it is a title"
            )
    point = style.point((cell for row in body for cell in row.cells[skip:]), notes, counts=True)
    counts: list[list[int]] = []
    for row in body:
        counts.append([])
        for i, cell in enumerate(row.cells[skip:]):
            try:
                counts[-1].append(parse_count(cell, point))
            except InputError as error:
                who = f" ({quoted(text_of(row.cells[0]))})" if skip else ""
                what = f" ({quoted(text_of(titles[i]))})" if titles else ""
                place = f"row {row.number}{who}, column {i + skip + 1}{what}"
                raise InputError(f"{place} of {name} {error}") from None
    labels = [row.cells[0] for row in body] if skip else None
    return Grid(counts, labels, titles, style, notes, text_of(header.cells[0]) if header else "")
