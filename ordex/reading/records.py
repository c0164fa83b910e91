"""Cross-tabulates data that have a row a subject, or a row a cell."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ordex.reading.cells import Cell, is_missing, parse_count, text_of
from ordex.reading.files import open_source
from ordex.reading.labels import Label, Labels, named, note_unmatched, order_levels
from ordex.reading.options import TABLE_OPTIONS, ReadOptions, quoted, refuse_options
from ordex.reading.source import Source, Tally, check_unmerged
from ordex.reading.summaries import is_total
from ordex_reference.errors import InputError


@dataclass(frozen=True)
class Axis:
    """A column to classify by. With `only`, rows with labels other than the `named` are skipped.

    `missing` are further labels that mean a missing value.
    """

    column: str
    named: Sequence[str] = ()
    only: bool = False
    missing: Sequence[str] = ()
    is_outcome: bool = False


def outcome_axis(column: str, options: ReadOptions) -> Axis:
    return Axis(
        column, named(options, "levels"), missing=named(options, "missing"), is_outcome=True
    )


@dataclass(frozen=True)
class Crosstab:
    """Subjects for each combination of the axes' labels."""

    counts: Mapping[tuple[Label, ...], int]
    labels: Sequence[Labels]
    stored: Sequence[Sequence[Label]]
    # Rows that lack a value, keyed as `counts` is but with None for what is missing.
    incomplete: Mapping[tuple[Label | None, ...], int]
    notes: list[str]

    def present(self, axis: int) -> list[Label]:
        return sorted({key[axis] for key in self.counts}, key=lambda label: label.sort_key)

    def left_out(self, first: int) -> Counter[tuple[Label | None, ...]]:
        """The incomplete rows of each stratum, which the axes from `first` on define."""
        strata = {key[first:] for key in self.counts}
        rows: Counter[tuple[Label | None, ...]] = Counter()
        for key, count in self.incomplete.items():
            rows[key[first:]] += count
        if unplaced := sum(count for key, count in rows.items() if key not in strata):
            self.notes.append(
                f"{unplaced:,} row(s) with a missing value fall in no stratum and were left out."
            )
        return rows

    def levels(self, axis: int, named: Sequence[str]) -> list[Label]:
        present = self.present(axis)
        return order_levels(self.labels[axis], present, named, self.stored[axis], self.notes)


def _conditions(where: Mapping[str, object] | Sequence[str] | None) -> list[tuple[str, list[str]]]:
    """Each column with the values that it may take: a column named twice may take either."""
    pairs: list[tuple[str, object]] = []
    if isinstance(where, Mapping):
        for column, value in where.items():
            pairs += [(column, v) for v in (value if isinstance(value, list | tuple) else [value])]
    else:
        for text in [where] if isinstance(where, str) else where or ():
            column, equals, value = str(text).partition("=")
            if not equals or not column.strip() or column[-1] in "!<>":
                raise InputError(f"--where takes COLUMN=VALUE, not {quoted(text)}")
            pairs.append((column, value))
    allowed: dict[str, tuple[str, list[str]]] = {}
    for column, value in pairs:
        allowed.setdefault(text_of(column).casefold(), (column, []))[1].append(text_of(value))
    return list(allowed.values())


def _labels(source: Source, tally: Tally, position: int, axis: Axis) -> Labels:
    cells = [*source.stored_order(axis.column), *(key[position] for key in tally)]
    codes = source.value_labels(axis.column)
    labels = Labels(cells, source.style, source.notes, named=axis.named, codes=codes)
    labels.mark_missing(axis.missing)
    return labels


def _check_filled(source: Source, tally: Tally, position: int, column: str) -> None:
    """Refuse labels that stand once each above blank cells, as merged cells are saved."""
    rows: Counter[str] = Counter()
    for key, count in tally.items():
        rows[text_of(key[position])] += count
    if rows.pop("", 0) >= len(rows) > 1 and rows.total() == len(rows):
        raise InputError(
            f"column {quoted(column)} of {source.name} names each value once and is otherwise "
            "blank, as merged cells are saved; fill the values down"
        )


def _filtered(source: Source, tally: Tally, position: int, axis: Axis) -> Tally:
    """The rows whose cell is one of the axis's named values; a blank value means missing."""
    labels = _labels(source, tally, position, axis)
    what = f"value of {quoted(axis.column)} equal to"
    allowed = {labels.require(text, what) if text else None for text in axis.named}
    return Counter({key: n for key, n in tally.items() if labels.of[key[position]] in allowed})


def _weights(source: Source, tally: Tally, names: Sequence[str]) -> dict[Cell, int]:
    """Each distinct cell of the last column as a count."""
    point = source.style.point({key[-1] for key in tally}, source.notes, counts=True)
    weights: dict[Cell, int] = {}
    for key in tally:
        try:
            weights[key[-1]] = parse_count(key[-1], point)
        except InputError as error:
            place = f"row {source.locate(names, key)}, column {quoted(names[-1])}"
            raise InputError(f"{place} of {source.name} {error}") from None
    return weights


def _set_totals_aside(counts: dict[tuple[Label, ...], int], axis: int, notes: list[str]) -> None:
    """Drop the rows labelled Total on an axis, if they are the sum of the others."""
    totals = {label for label in {key[axis] for key in counts} if is_total(label.text)}
    marked = [key for key in counts if key[axis] in totals]
    if marked and 2 * sum(counts[key] for key in marked) == sum(counts.values()):
        notes.append(f"Rows labelled {quoted(marked[0][axis].text)} were set aside as totals.")
        for key in marked:
            del counts[key]


def cross_tabulate(data: object, axes: Sequence[Axis], options: ReadOptions) -> Crosstab:
    """Count the subjects by the axes, after `where`, and weighted by `weight`."""
    refuse_options(options, TABLE_OPTIONS, "is for a table of counts, not for columns")
    weight = options.get("weight")
    chosen = [text_of(axis.column) for axis in axes] + ([] if weight is None else [text_of(weight)])
    if twice := [name for name in chosen if chosen.count(name) > 1]:
        raise InputError(f"column {quoted(twice[0])} is given two roles; each needs its own column")
    filters = [Axis(*condition) for condition in _conditions(options.get("where"))]
    names = chosen[: len(axes)] + [axis.column for axis in filters] + chosen[len(axes) :]
    with open_source(data, options, names) as source:
        if weight is None or not options.get("totals"):  # weighted totals are known by their sums
            source.totals = options.get("totals")
        tally = source.tally(names)
        tally = Counter({key: n for key, n in tally.items() if any(map(text_of, key))})
        if not tally:
            raise InputError(f"{source.name} has no rows of data")
        for position, axis in enumerate(axes):
            if axis.only:
                _check_filled(source, tally, position, axis.column)
            if axis.is_outcome and weight is None:
                check_unmerged(source, axis.column, names)
        for position, axis in enumerate(filters, len(axes)):
            tally = _filtered(source, tally, position, axis)
        labels = [_labels(source, tally, i, axis) for i, axis in enumerate(axes)]
        stored = [
            [label for cell in source.stored_order(axis.column) if (label := known.of[cell])]
            for axis, known in zip(axes, labels, strict=True)
        ]
        for i, axis in enumerate(axes):
            if axis.only and axis.named:
                kept = {None, *(labels[i].require(text, "group") for text in axis.named)}
                tally = Counter({k: n for k, n in tally.items() if labels[i].of[k[i]] in kept})
        keys = {key: tuple(known.of[key[i]] for i, known in enumerate(labels)) for key in tally}
        weights = None
        if weight is not None:
            weighed = {k: n for k, n in tally.items() if all(keys[k]) or not is_missing(k[-1])}
            weights = _weights(source, Counter(weighed), names)
    note_unmatched({text for axis in axes for text in axis.missing}, labels, source.notes)
    counts: dict[tuple[Label, ...], int] = Counter()
    incomplete: dict[tuple[Label | None, ...], int] = Counter()
    for key, rows in tally.items():
        complete = tuple(filter(None, keys[key]))
        if len(complete) < len(axes):
            incomplete[keys[key]] += rows
        else:
            counts[complete] += rows * (1 if weights is None else weights[key[-1]])
    if not counts:
        raise InputError(f"no row of {source.name} is left that has a value in each chosen column")
    if weights is not None and source.totals is not False:
        for i, axis in enumerate(axes):
            if not any(map(is_total, axis.named)):
                _set_totals_aside(counts, i, source.notes)
    return Crosstab(counts, labels, stored, incomplete, list(dict.fromkeys(source.notes)))
