"""SAS, SPSS and Stata data files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyreadstat

from ordex.reading.cells import Cell, NumberStyle
from ordex.reading.options import FileOptions
from ordex.reading.source import ColumnSource
from ordex_reference.errors import InputError

_CHUNK_ROWS = 500_000
_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)


def open_package_file(path: Path, name: str, kind: str, options: FileOptions) -> ColumnSource:
    """`kind` is the suffix of a pyreadstat reader: sas7bdat, xport, sav or dta."""
    reader = getattr(pyreadstat, f"read_{kind}")
    notes: list[str] = []
    encodings = [options.get("encoding")]
    if encodings == [None]:
        encodings.append("WINDOWS-1252")  # transport files do not record their encoding

    def load(**selection: Any) -> Any:
        while True:
            try:
                return reader(
                    str(path),
                    output_format="dict",
                    disable_datetime_conversion=True,
                    encoding=encodings[0],
                    **selection,
                )
            except _FAILURES as error:
                del encodings[0]
                if not encodings:
                    raise InputError(f"{name} is not a readable {kind} file: {error}") from None
                notes.append("Text was read as Windows-1252; --encoding changes that.")

    _, meta = load(metadataonly=True)
    header = list(meta.column_names)
    if kind == "xport":
        _check_transport(path, name)

    def read(positions: Sequence[int]) -> Iterator[list[Sequence[Cell]]]:
        names = [header[i] for i in positions]
        offset = 0
        while True:
            data, _ = load(usecols=[*set(names)], row_offset=offset, row_limit=_CHUNK_ROWS)
            chunk: list[Sequence[Cell]] = [[x if x == x else None for x in data[n]] for n in names]
            yield chunk
            offset += len(chunk[0])
            if len(chunk[0]) < _CHUNK_ROWS or offset == meta.number_rows:
                return

    in_sas = kind in ("sas7bdat", "xport")
    return ColumnSource(
        name=name,
        style=NumberStyle(options.get("decimal")),
        notes=notes,
        header=header,
        read=read,
        labels={header.index(n): labels for n, labels in meta.variable_value_labels.items()},
        widths={header.index(n): w for n, w in meta.variable_storage_width.items() if in_sas},
    )


def _check_transport(path: Path, name: str) -> None:
    """A transport file has no row count, so ReadStat would read a cut or double one in silence."""
    if path.stat().st_size % 80:
        raise InputError(f"{name} is cut short: a transport file is made of 80-byte records")
    with path.open("rb") as stream:
        chunks = iter(lambda: stream.read(80 << 14), b"")
        members = sum(chunk.count(b"HEADER RECORD*******MEMB") for chunk in chunks)
    if members > 1:
        raise InputError(f"{name} holds {members} data sets; export the one you need by itself")
