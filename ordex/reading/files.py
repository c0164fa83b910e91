"""Opens a file, or standard input, by what it holds rather than by its name."""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from ordex.reading.delimited import open_text
from ordex.reading.options import FileOptions
from ordex.reading.source import Source
from ordex_reference.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_SAS_MAGIC = bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")


def sha256_of(path: Path) -> str:
    import hashlib

    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def kind_of(path: Path) -> str:
    """text, workbook, or the name of a statistical package's format."""
    with path.open("rb") as stream:
        head = stream.read(32)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    if head[12:] == _SAS_MAGIC:
        return "sas7bdat"
    if head.startswith(b"HEADER RECORD*******LIB"):
        return "xport"
    if head.startswith((b"$FL2", b"$FL3")):
        return "sav"
    old_stata = len(head) > 3 and 102 <= head[0] <= 115 and head[1:3] in (b"\1\1", b"\2\1")
    return "dta" if head.startswith(b"<stata_dta>") or old_stata else "text"


@contextmanager
def local_file(location: PathLike) -> Iterator[tuple[Path, str]]:
    """A file that can be read more than once, and its name for messages. `-` is standard input."""
    name = "standard input" if location == "-" else os.fspath(location)
    path = Path(location)
    try:
        if location != "-" and path.is_file():
            yield path, name
            return
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "input")
            with copy.open("wb") as target:
                if location == "-":
                    shutil.copyfileobj(sys.stdin.buffer, target)
                else:
                    with path.open("rb") as pipe:
                        shutil.copyfileobj(pipe, target)
            yield copy, name
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None


def open_file(path: Path, name: str, options: FileOptions, columns: Sequence[str] = ()) -> Source:
    """`columns` are those that will be asked for; they help to find the sheet and delimiter."""
    if options.get("decimal") not in (None, ".", ","):
        raise InputError(f"the decimal mark must be . or , and not {options.get('decimal')!r}")
    kind = kind_of(path)
    if kind == "workbook":
        from ordex.reading.spreadsheets import open_workbook

        return open_workbook(path, name, options, columns)
    if options.get("sheet") is not None:
        raise InputError(f"--sheet is for workbooks, and {name} is not one")
    if kind == "text":
        return open_text(path, name, options, columns)
    from ordex.reading.packages import open_package_file

    return open_package_file(path, name, kind, options)


@contextmanager
def open_source(data: object, options: FileOptions, columns: Sequence[str]) -> Iterator[Source]:
    """A path or a data frame, opened."""
    if isinstance(data, str | os.PathLike):
        with local_file(data) as (path, name):
            yield open_file(path, name, options, columns)
        return
    from ordex.reading.frames import is_frame, open_frame

    if not is_frame(data):
        raise InputError(
            f"columns can be named only in a file or a data frame, not in a {type(data).__name__}"
        )
    yield open_frame(data)
