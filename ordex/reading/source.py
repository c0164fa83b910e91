"""The two shapes that opened data take: rows of cells, or named columns."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from ordex.reading.cells import Cell, NumberStyle, text_of
from ordex.reading.options import MAX_COMBINATIONS, listing, quoted, suggestion
from ordex.reading.summaries import closing_summaries
from ordex_reference.errors import InputError

Tally: TypeAlias = Counter[tuple[Cell, ...]]

_TITLE_ROWS = 100
_BATCH = 500


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]


@dataclass(kw_only=True)
class Source(ABC):
    """Opened data. `notes` collects what the reader set aside or had to assume.

    `totals` says whether subject rows end in summaries, where the user has said so.
    """

    name: str
    style: NumberStyle = field(default_factory=NumberStyle)
    notes: list[str] = field(default_factory=list)
    totals: bool | None = None

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row, headers and titles included."""

    @abstractmethod
    def tally(self, names: Sequence[str], beside: Sequence[str] = ()) -> Tally:
        """How many rows have each combination of values in the named columns.

        Columns `beside` them hold data too, and so no row labels.
        """

    @abstractmethod
    def locate(self, names: Sequence[str], values: tuple[Cell, ...]) -> int:
        """The number of the first row with this combination."""

    def is_merged(self, name: str, names: Sequence[str]) -> bool:
        """Whether one of the named columns has a value that is merged over several rows."""
        return False

    def value_labels(self, name: str) -> Mapping[Cell, str]:
        """The labels that the file gives to a column's codes."""
        return {}

    def stored_order(self, name: str) -> Sequence[Cell]:
        """A column's categories, where the data say that they are ordered."""
        return ()


def positions_of(name: str, header: Sequence[str]) -> list[int]:
    """The columns called `name`: as written or, failing that, in another letter case."""
    name = text_of(name)
    exact = [i for i, title in enumerate(header) if title == name]
    return exact or [i for i, title in enumerate(header) if title.casefold() == name.casefold()]


def find_column(name: str, header: Sequence[str], source: str) -> int:
    found = positions_of(name, header)
    if len(found) > 1:
        raise InputError(f"{source} has {len(found)} columns called {quoted(name)}; rename one")
    if not found:
        raise InputError(
            f"{source} has no column {quoted(name)}{suggestion(str(name), header)}. "
            f"Its columns are {listing(filter(None, header), 60)}"
        )
    return found[0]


def check_unmerged(source: Source, outcome: str, names: Sequence[str]) -> None:
    if source.is_merged(outcome, names):
        raise InputError(
            f"column {quoted(outcome)} of {source.name} has a cell merged over several rows, "
            "which could be one subject or several; unmerge it, and keep a row a subject"
        )


def _check_size(tally: Tally) -> None:
    if len(tally) > MAX_COMBINATIONS:
        raise InputError(
            f"the chosen columns hold more than {MAX_COMBINATIONS:,} different combinations of "
            "values, which is the limit; is one of them an identifier?"
        )


def _row_label(cells: Sequence[Cell], chosen: Sequence[int]) -> str:
    """A row's first filled cell, unless that is among its data."""
    filled = (
        "" if i in chosen else text for i, cell in enumerate(cells) if (text := text_of(cell))
    )
    return next(filled, "")


@dataclass(kw_only=True)
class RowSource(Source):
    """Text or a spreadsheet, read afresh at each use so that memory stays flat."""

    read: Callable[[], Iterator[Sequence[Cell]]]
    space_separated: bool = False
    merged: Sequence[tuple[int, int]] = ()  # the top row's number, and the column's position

    def rows(self) -> Iterator[Row]:
        return (Row(*pair) for pair in enumerate(self.read(), 1))

    def _header(self, names: Sequence[str]) -> tuple[int, list[str]]:
        """The row with most of the named columns (among equals, the fullest), and its titles."""
        top = [
            (row.number, [text_of(cell) for cell in row.cells])
            for row in islice(self.rows(), _TITLE_ROWS)
        ]
        filled = [(number, cells) for number, cells in top if any(cells)]
        if not filled:
            raise InputError(f"{self.name} is empty")

        def merit(row: tuple[int, list[str]]) -> tuple[int, bool]:
            return sum(bool(positions_of(name, row[1])) for name in names), any(row[1][1:])

        number, header = max(filled, key=merit)
        below = [cells for row, cells in filled if row > number]
        # R's write.table leaves its column of row names without a title.
        longer = [cells[0] for cells in below if len(cells) == len(header) + 1 and cells[-1]]
        if below and len(set(longer)) == len(below):
            header = ["", *header]
        return number, header

    def _batches(
        self, names: Sequence[str], beside: Sequence[str] = ()
    ) -> Iterator[tuple[int, Iterable[tuple[Cell, ...]]]]:
        """The chosen cells of the data rows, a batch at a time, each with its first row number."""
        number, header = self._header([*names, *beside])
        positions = [find_column(name, header, self.name) for name in names]
        others = [find_column(name, header, self.name) for name in beside]
        # itemgetter returns a bare value, not a tuple, for a single position.
        pick = itemgetter(*positions) if len(names) > 1 else lambda row: (row[positions[0]],)
        width = len(header)
        rows = islice(self.read(), number, None)
        lone: list[Row] = []
        for batch in self._without_summaries(rows, [*positions, *others]):
            if not lone and set(map(len, batch)) == {width}:
                yield number + 1, map(pick, batch)
            else:
                for row in map(Row, count(number + 1), batch):
                    if self._is_data(row, header, lone):
                        yield row.number, [pick([*row.cells, *[""] * width])]
            number += len(batch)
        if lone:
            self.notes.append(f"Row {lone[0].number} and any below it were set aside as notes.")

    def _without_summaries(
        self, rows: Iterator[Sequence[Cell]], chosen: Sequence[int]
    ) -> Iterator[list[Sequence[Cell]]]:
        """The rows in batches, with any closing Total or Mean rows blank."""
        first = batch = list(islice(rows, _BATCH))
        while len(later := list(islice(rows, _BATCH))) == _BATCH:
            yield batch
            batch = later
        earlier, batch = [] if batch is first else first, batch + later
        filled = [i for i, row in enumerate(batch) if len(row) > 1 and any(map(text_of, row[1:]))]
        labels = [_row_label(row, chosen) for row in (*earlier, *(batch[i] for i in filled))]
        for i in filled[::-1][: closing_summaries(labels, self.totals, self.notes)]:
            batch[i] = []
        yield batch

    def _is_data(self, row: Row, header: list[str], lone: list[Row]) -> bool:
        """Judge a row of irregular length. Rows of one cell wait in `lone`: footnotes, if last."""
        texts = [text_of(cell) for cell in row.cells]
        if not any(texts) or (texts[0].startswith("#") and len(texts) != len(header)):
            return False
        width = max(i for i, title in enumerate(header) if title) + 1
        if len(texts) == 1 and width > 1:
            lone.append(row)
            return False
        if lone or len(texts) < width or any(texts[len(header) :]):
            bad = lone[0] if lone else row
            raise InputError(
                f"row {bad.number} of {self.name} has {len(bad.cells)} cells, but the header has "
                f"{width}; mend the row, or quote a label that contains the separator"
            )
        return True

    def tally(self, names: Sequence[str], beside: Sequence[str] = ()) -> Tally:
        tally: Tally = Counter()
        for _, batch in self._batches(names, beside):
            tally.update(batch)
            _check_size(tally)
        titles = [text_of(name).casefold() for name in names]
        for values in list(tally):
            texts = [text_of(value).casefold() for value in values]
            if texts == titles:
                self.notes.append(f"{tally.pop(values):,} repeated header row(s) were set aside.")
        return tally

    def is_merged(self, name: str, names: Sequence[str]) -> bool:
        if not self.merged:
            return False
        number, header = self._header(names)
        position = find_column(name, header, self.name)
        return any(top > number and column == position for top, column in self.merged)

    def locate(self, names: Sequence[str], values: tuple[Cell, ...]) -> int:
        return next(
            number
            for first, batch in self._batches(names)
            for number, cells in enumerate(batch, first)
            if cells == values
        )


@dataclass(kw_only=True)
class ColumnSource(Source):
    """A data frame or a statistical package's file. `read` yields chunks of the chosen columns."""

    header: Sequence[str]
    read: Callable[[Sequence[int]], Iterable[Sequence[Sequence[Cell]]]]
    labels: Mapping[int, Mapping[Cell, str]] = field(default_factory=dict)
    orders: Mapping[int, Sequence[Cell]] = field(default_factory=dict)
    row_names: Sequence[Cell] | None = None
    # A data frame's row labels, which may end in summaries, given the columns that are data.
    stub: Callable[[Sequence[int]], Sequence[Cell]] | None = None
    # Bytes stored for each number, where the format can store fewer than 8.
    widths: Mapping[int, int] = field(default_factory=dict)

    def _records(self, positions: Sequence[int]) -> Iterator[Iterator[tuple[Cell, ...]]]:
        return (zip(*chunk, strict=True) for chunk in self.read(positions))

    def _position(self, name: str) -> int:
        return find_column(name, self.header, self.name)

    def rows(self) -> Iterator[Row]:
        yield Row(0, self.header if self.row_names is None else ["", *self.header])
        records = (cells for chunk in self._records(range(len(self.header))) for cells in chunk)
        for number, cells in enumerate(records, 1):
            named = cells if self.row_names is None else (self.row_names[number - 1], *cells)
            yield Row(number, named)

    def tally(self, names: Sequence[str], beside: Sequence[str] = ()) -> Tally:
        tally: Tally = Counter()
        positions = [self._position(name) for name in names]
        stub = self.stub([*positions, *map(self._position, beside)]) if self.stub else ()
        labels = [*map(text_of, stub[:_BATCH]), *map(text_of, stub[_BATCH:][-_BATCH:])]
        summaries = closing_summaries(labels, self.totals, self.notes)
        for chunk in self._records(positions):
            try:
                tally.update(islice(chunk, len(stub) - summaries) if summaries else chunk)
            except TypeError as error:
                raise InputError(f"a cell of {self.name} is not a single value") from error
            _check_size(tally)
        return tally

    def locate(self, names: Sequence[str], values: tuple[Cell, ...]) -> int:
        chunks = self._records([self._position(name) for name in names])
        records = (cells for chunk in chunks for cells in chunk)
        return next(number for number, cells in enumerate(records, 1) if cells == values)

    def value_labels(self, name: str) -> Mapping[Cell, str]:
        return self.labels.get(self._position(name), {})

    def stored_order(self, name: str) -> Sequence[Cell]:
        return self.orders.get(self._position(name), ())
