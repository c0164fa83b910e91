"""`ordex audit`."""

import sys
from typing import Any

import click

from ordex.api.audit import audit
from ordex.cli.inputs import counts_flag, file_flags, given
from ordex.cli.output import Output, digits_flag, output_flags, plot_flag
from ordex.cli.scores import criterion_flags
from ordex.reading.contingency import split_counts


@click.command("audit")
@click.argument("file", required=False)
@click.option("--data", metavar="FILE", help="The SAS program, or its data lines.")
@counts_flag
@click.option(
    "--reported",
    metavar="NAME=X,...",
    multiple=True,
    help="Figures from a paper, once an observation: min_t=1.42,max_t=2.508.",
)
@click.option(
    "--name",
    "names",
    metavar="PARAMETER=VARIABLE",
    multiple=True,
    help="Another variable name: min_t=low, or treat0=x for x1, x2 and so on. Repeatable.",
)
@criterion_flags
@file_flags
@digits_flag
@plot_flag
@output_flags("html", "csv")
def command(file: str | None, **flags: Any) -> None:
    """Judge legacy output of %ksw; exit 1 unless all of it is correct.

    FILE is the output data set (sas7bdat, xpt, CSV, xlsx) or a SAS log. CSV output is the
    corrected data set.

    \b
    Examples:
      ordex audit examples/legacy/study.log --data examples/legacy/study.sas
      ordex audit --counts "12 10 4 6 / 5 8 8 11" --reported min_t=1.42,max_t=2.508
    """
    output = Output(flags)
    if flags["counts"] is not None:
        flags["counts"] = split_counts(flags["counts"])
    result = audit(file, **given(flags))
    output.emit(result)
    sys.exit(0 if result.passed else 1)
