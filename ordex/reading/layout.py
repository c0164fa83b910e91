"""Finds the counts and labels of a contingency table among titles and notes."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ordex.reading.cells import (
    is_missing,
    looks_numeric,
    parse_number,
    text_of,
)
from ordex.reading.grid import GROUP_WORD, Grid, counts_grid
from ordex.reading.labels import named
from ordex.reading.options import MAX_TABLE_ROWS, ReadOptions, listing, quoted
from ordex.reading.source import ColumnSource, Row, RowSource, Source
from ordex.reading.summaries import is_total
from ordex_reference.errors import InputError

_RULE = re.compile(r"[-=_+:| ]*")
_WITH_SHARE = re.compile(r"(\d[\d,. ]*?) ?\( ?[\d.,]+ ?(%?) ?\)")
_REMARKS = re.compile("note|remark|comment|source", re.IGNORECASE)
_SUBJECT_HINT = "If it has a row a subject, name its columns with --group and --outcome"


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


def _without_shares(rows: list[Row], source: Source) -> list[Row]:
    """Cells such as `12 (37.5%)` as their counts, where the table has no plain ones."""
    found = [[_WITH_SHARE.fullmatch(text_of(cell)) for cell in row.cells[1:]] for row in rows]
    full = [matches for matches in found if sum(map(bool, matches)) > 1]
    if len(full) < 2:
        return rows
    marked = all(match[2] for matches in full for match in matches if match)
    if not marked and not any("n (%)" in text_of(c).lower() for row in rows for c in row.cells):
        raise InputError(
            f"{source.name} has cells such as {quoted(next(filter(None, full[0]))[0])}, which may "
            "not be a count and its percentage; give the counts alone"
        )
    source.notes.append("The percentages in brackets were set aside.")
    return [
        Row(n, [*cells[:1], *(m[1] if m else c for m, c in zip(ms, cells[1:], strict=True))])
        for (n, cells), ms in zip(rows, found, strict=True)
    ]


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
    if len(numbers) < len(titles):  # unless the word is a row's label, beside the variable's name
        return all(map(text_of, titles)) and text_of(below[0].cells[0]) not in ("", text_of(corner))
    labelled = not looks_numeric(below[0].cells[0])
    if (first := parse_number(corner)) is not None:
        if labelled:
            return len(titles) + 2 == len(below[0].cells)
        numbers.insert(0, first)
    elif not labelled or GROUP_WORD.fullmatch(text_of(corner)):
        return len(set(numbers)) == len(numbers)
    return {b - a for a, b in pairwise(numbers)} in ({1}, {-1}) and min(numbers) in (0, 1)


def _completed(header: Row, above: Row) -> Row:
    """In a header of two rows, the title of the totals stands in the upper one."""
    if len(header.cells) + 1 == len(above.cells) and is_total(text_of(above.cells[-1])):
        return Row(header.number, [*header.cells, above.cells[-1]])
    return header


def _split_header(source: Source, options: ReadOptions) -> tuple[Row | None, list[Row]]:
    """The row of level names, if any, and the rows of counts."""
    rows = _without_shares(_filled_rows(source), source)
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
    titles = [row for row in above if sum(map(bool, map(text_of, row.cells[:99]))) > 1]
    if titles and len(titles[-1].cells) == width and len(body) > 2:
        body[0] = _completed(body[0], titles[-1])
    if len(titles) > 1 and len(titles[-2].cells) == width:
        titles[-1] = _completed(titles[-1], titles[-2])
    fits = bool(titles) and width - 1 <= len(titles[-1].cells) <= width
    if _is_header(body, named(options, "groups")) or (stated and not fits):
        if all(map(looks_numeric, body[0].cells[1:])) and text_of(body[0].cells[0]) and not stated:
            source.notes.append(
                f"Row {body[0].number} was read as the levels' names; --no-header changes that."
            )
        return body[0], body[1:]
    adjoins = titles and titles[-1].number + 1 == body[0].number
    return (titles[-1] if fits or adjoins else None), body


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
    if not corner or len(header.cells) < len(body[0].cells) or GROUP_WORD.search(corner):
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


def _without_stub(header: Row | None, body: list[Row]) -> tuple[Row | None, list[Row]]:
    """Drop a first column that only names the rows' variable, as in an SPSS crosstab."""
    if header is None or len(body) < 2 or any(len(row.cells) < 4 for row in body):
        return header, body
    name, label = map(text_of, body[0].cells[:2])
    others = {text_of(row.cells[0]) for row in body[1:] if text_of(row.cells[1])}
    labelled = label and not (looks_numeric(label) and any(map(text_of, header.cells[1:2])))
    if not (name and labelled and others) or looks_numeric(name) or others - {"", name}:
        return header, body
    rows = [Row(n, [c[1] if text_of(c[1]) else c[0], *c[2:]]) for n, c in body]
    return Row(header.number, header.cells[1:]), rows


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
    header, body = _without_stub(*_without_index(*_split_header(source, options)))
    header, body = _without_last_words(header, [row for row in body if row.cells], source.notes)
    if not body:
        raise InputError(f"{source.name} has a header but no counts")
    labelled = options.get("row_labels")
    skip = int(_has_row_labels(header, body, source) if labelled is None else labelled)
    if header and is_total(text_of(header.cells[-1])) and options.get("totals") is not False:
        # A pivot table leaves its zeros blank; that the totals add up will confirm them.
        body = [Row(n, [*c[:skip], *(x if text_of(x) else 0 for x in c[skip:])]) for n, c in body]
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
