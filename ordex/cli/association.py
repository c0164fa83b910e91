"""`ordex association`."""

from typing import Any

import click

from ordex.api.association import association
from ordex.cli.inputs import confidence_flag, data_flags, given, given_data
from ordex.cli.output import Output, digits_flag, output_flags, plot_flag


@click.command("association")
@data_flags
@click.option(
    "--values",
    metavar="X1,X2,...",
    multiple=True,
    help="The columns' values, once a predictor.  [default: their labels]",
)
@click.option(
    "--interval",
    metavar="COL",
    multiple=True,
    help="With a row a subject: a numeric column; repeatable.",
)
@click.option("--degree", type=int, help="Of the model's polynomial.  [default: 1]")
@click.option(
    "--sampling",
    metavar="[full|fixed-columns|fixed-rows]",
    help="Which totals were fixed.  [default: full]",
)
@confidence_flag
@digits_flag
@plot_flag
@output_flags("html")
def command(file: str | None, counts: str | None, **flags: Any) -> None:
    """Interval-ordinal tau-b' and gamma', and the model for concordance.

    FILE alone is a table with a row an ordinal level and a column an interval value.

    \b
    Examples:
      ordex association examples/mice.csv
      ordex association --counts "20 12 5 / 4 9 16" --values 0,10,40 --degree 2
    """
    output = Output(flags)
    output.emit(association(given_data(file, counts), **given(flags)))
