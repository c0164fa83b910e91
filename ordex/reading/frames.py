"""Data in memory: pandas and polars frames, and mappings from names to columns."""

from collections.abc import Mapping, Sequence
from typing import Any

from ordex.reading.cells import Cell, text_of
from ordex.reading.source import ColumnSource
from ordex_reference.errors import InputError


def is_frame(data: object) -> bool:
    return isinstance(data, Mapping) or hasattr(data, "columns")


def _cells(column: Any) -> list[Cell]:
    if hasattr(column, "notna"):  # pandas has several missing values, and pd.NA refuses ==
        return list(column.astype(object).where(column.notna(), None))
    if isinstance(column, str) or not hasattr(column, "__iter__"):
        raise InputError(f"each column must be a sequence of values, not {type(column).__name__}")
    return [
        x if x == x else None for x in (column.tolist() if hasattr(column, "tolist") else column)
    ]


def _ordered_categories(column: Any) -> list[Cell]:
    """The categories of an ordered pandas Categorical or a polars Enum; unordered ones are A-Z."""
    dtype: Any = getattr(column, "dtype", None)
    ordered = getattr(dtype, "ordered", False) is True or type(dtype).__name__ == "Enum"
    return list(dtype.categories) if ordered else []


def open_frame(data: Any) -> ColumnSource:
    names = list(data if isinstance(data, Mapping) else data.columns)
    is_pandas = hasattr(data, "iloc")
    columns = [data.iloc[:, i] if is_pandas else data[name] for i, name in enumerate(names)]
    row_names = None
    if is_pandas and (data.index.name or type(data.index).__name__ != "RangeIndex"):
        row_names = data.index

    def read(positions: Sequence[int]) -> list[list[list[Cell]]]:
        chunk = [_cells(columns[i]) for i in positions]
        if len(set(map(len, chunk))) > 1:
            raise InputError(f"the columns differ in length: {[len(column) for column in chunk]}")
        return [chunk]

    def stub(chosen: Sequence[int]) -> Sequence[Cell]:
        if row_names is not None and not str(row_names.dtype).startswith("int"):
            return list(row_names)
        return () if 0 in chosen else _cells(columns[0])

    return ColumnSource(
        name="the data frame",
        header=[text_of(name) for name in names],
        read=read,
        orders={i: _ordered_categories(column) for i, column in enumerate(columns)},
        row_names=row_names,
        stub=stub,
    )
