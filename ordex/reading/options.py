"""The options that say how to read data. Every analysis takes the same ones."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypedDict

from ordex_reference.errors import InputError

MAX_LEVELS = 1_000_000
MAX_COUNT_DIGITS = 100
MAX_TABLE_ROWS = 1000
MAX_COMBINATIONS = 2_000_000
TABLE_OPTIONS = "header", "row_labels", "transpose"
FILE_OPTIONS = "sheet", "encoding", "delimiter"


class FileOptions(TypedDict, total=False):
    """Overrides for what is otherwise detected in a file."""

    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None


class ReadOptions(FileOptions, total=False):
    """The command line's input flags, as keyword arguments."""

    group: str | None
    outcome: str | Sequence[str] | None
    weight: str | None
    groups: Sequence[object] | None
    levels: Sequence[object] | None
    missing: Sequence[object] | None
    where: Mapping[str, object] | Sequence[str] | None
    header: bool | None
    row_labels: bool | None
    totals: bool | None
    transpose: bool | None


def check_option_names(
    options: Iterable[str], function: object = None, kind: type = ReadOptions
) -> None:
    """Refuse a misspelt keyword, which the `**options` of a `function` would otherwise swallow."""
    for name in options:
        if name not in kind.__annotations__:
            known = [*kind.__annotations__, *getattr(function, "__kwdefaults__", ())]
            raise InputError(f"there is no option {name!r}{suggestion(name, known)}")


def refuse_options(options: Mapping[str, object], names: Iterable[str], why: str) -> None:
    """Stop at an option that would otherwise be ignored."""
    for name in names:
        if options.get(name) is not None:
            raise InputError(f"{'FILE' if name == 'file' else '--' + name.replace('_', '-')} {why}")


def suggestion(name: str, known: Iterable[str]) -> str:
    """A parenthesis that offers the nearest known name, or nothing."""
    folded = {text.casefold(): text for text in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f" (did you mean {folded[close[0]]!r}?)" if close else ""


def quoted(value: object) -> str:
    """A value as an error message shows it: quoted, and cut short if long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(labels: Iterable[object], most: int = 20) -> str:
    """Labels for an error message."""
    items = list(labels)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(quoted(item) for item in items[:most]) + more
