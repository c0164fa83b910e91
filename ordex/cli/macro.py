"""`ordex macro`."""

from typing import Any

import click

from ordex.api.macro import macro
from ordex.cli.inputs import combined, counts_flag, encoding_flag, given, given_data
from ordex.cli.output import Output, output_flags

copy_flags = combined(
    click.option("--fix", metavar="ID,...", multiple=True, help="Defects to mend, or all."),
    click.option(
        "--prose", metavar="ID,...", multiple=True, help="Follow the report's text here, or all."
    ),
)


@click.command("macro")
@click.argument("file", required=False)
@counts_flag
@copy_flags
@click.option("--rename-r", is_flag=True, help="Call %ksw with min_r=min_r and max_r=max_r.")
@encoding_flag
@output_flags("csv")
def command(file: str | None, counts: str | None, **flags: Any) -> None:
    """Run the ported %ksw as SAS would, bugs included.

    FILE holds data lines, two an observation, or a SAS program with CARDS. All observations run
    in one DATA step. `ordex defects` lists the ids; for right answers use `ordex scores`.

    \b
    Examples:
      ordex macro --counts "12 10 4 6 / 5 8 8 11 / 12 10 4 6 / 5 8 8 11"
      ordex macro examples/legacy/study.sas --fix all --format csv
    """
    output = Output(flags)
    result = macro(given_data(file, counts), **given(flags))
    output.emit(result)
    if result.stopped and output.form == "csv":
        click.echo(f"The step stopped at observation {result.stopped.observation}.", err=True)
