"""The input flags that every analysis shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

import click

from ordex.reading.contingency import COUNTS_EXAMPLE, split_counts
from ordex_reference.errors import InputError

Decorator: TypeAlias = Callable[[Any], Any]


def combined(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _one_or_more(ctx: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> object:
    return values[0] if len(values) == 1 else values


def _switch(name: str, text: str) -> Decorator:
    return click.option(f"--{name}/--no-{name}", default=None, help=text)


encoding_flag = click.option(
    "--encoding", metavar="NAME", help="Such as cp1250.  [default: detected]"
)
file_flags = combined(
    click.option("--sheet", metavar="NAME", help="The workbook's sheet.  [default: detected]"),
    encoding_flag,
    click.option("--delimiter", metavar="CHAR", help="Or tab or space.  [default: detected]"),
    click.option("--decimal", metavar=".|,", help="The decimal mark.  [default: detected]"),
)
confidence_flag = click.option("--confidence", metavar="P", help="Of intervals.  [default: 0.95]")
counts_flag = click.option("--counts", metavar="ROWS", help=f"Typed counts: {COUNTS_EXAMPLE}.")
group_flags = combined(
    click.option("--group", metavar="COL", help="With a row a subject: the column of groups."),
    click.option("--groups", metavar="A,B", help="Group 0 and group 1, in that order."),
)
data_flags = combined(
    click.argument("file", required=False),
    counts_flag,
    click.option(
        "--outcome",
        metavar="COL",
        multiple=True,
        callback=_one_or_more,
        help="With a row a subject: the ordinal column.",
    ),
    click.option("--weight", metavar="COL", help="With a row a cell: the column of counts."),
    click.option("--levels", metavar="A,B,C", help="Every level, lowest first."),
    click.option("--missing", metavar="A,B", help="More outcomes that mean missing, such as 99."),
    click.option(
        "--where", metavar="COL=VALUE", multiple=True, help="Keep these rows; repeatable."
    ),
    click.option("--by", metavar="COL", help="Repeat the analysis for each value of a column."),
    _switch("header", "Whether a table's first row names its columns."),
    _switch("row-labels", "Whether a table's first column names its rows."),
    _switch("totals", "Whether the data end in totals or other summaries."),
    click.option("--transpose", is_flag=True, default=None, help="Exchange rows and columns."),
    file_flags,
)


def given_data(file: str | None, counts: str | None) -> object:
    """FILE or --counts, whichever was given."""
    if file is not None and counts is not None:
        raise InputError(f"give either a FILE or --counts, and quote the counts: {COUNTS_EXAMPLE}")
    if counts is not None:
        return split_counts(counts)
    if file is None:
        raise InputError(f"no data: give a FILE (- is standard input) or --counts {COUNTS_EXAMPLE}")
    return file


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that were set, as keyword arguments; the function's defaults fill in the rest."""
    return {name: value for name, value in flags.items() if value is not None and value != ()}
