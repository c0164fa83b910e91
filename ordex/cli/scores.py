"""`ordex scores`."""

import json
from typing import Any

import click

from ordex.api.scores import extreme_scores
from ordex.cli.inputs import combined, data_flags, given, given_data, group_flags
from ordex.cli.output import Output, digits_flag, output_flags, plot_flag
from ordex.reading.options import refuse_options
from ordex_reference.errors import InputError

criterion_flags = combined(
    click.option("--alpha", metavar="P", help="The significance level.  [default: 0.05]"),
    click.option(
        "--alternative",
        metavar="[two-sided|greater|less]",
        help="greater: group 1 lies higher.  [default: two-sided]",
    ),
    click.option("--test", metavar="[t|cmh]", help="The statistic to judge.  [default: t]"),
)


@click.command("scores")
@group_flags
@data_flags
@criterion_flags
@click.option("--scores", metavar="X1,X2,...", help="A scoring of your own, shown with the usual.")
@click.option("--symmetric", is_flag=True, help="Only scorings with the same gaps from either end.")
@click.option(
    "--constraint",
    "constraints",
    metavar="RULE",
    multiple=True,
    help='Such as "x3 - x2 <= 2*(x2 - x1)", with x1 = 0 and xk = 1. Repeatable.',
)
@click.option("--share", is_flag=True, help="Simulate the share of scorings that are significant.")
@click.option("--max-test", is_flag=True, help="Permutation p-values, also for the best scoring.")
@click.option(
    "--budget", type=int, metavar="N", help="Most tables to enumerate.  [default: 200000]"
)
@click.option("--replications", type=int, metavar="N", help="Random draws.  [default: 100000]")
@click.option("--seed", type=int, metavar="N", help="For those draws.  [default: 0]")
@click.option("--certificate", metavar="FILE", help="Write a certificate for `ordex verify`.")
@digits_flag
@plot_flag
@output_flags("html")
def command(file: str | None, counts: str | None, certificate: str | None, **flags: Any) -> None:
    """Min and max scorings, and the verdict.

    Finds the least and greatest r, t and CMH over every non-decreasing scoring of the levels,
    and says whether significance depends on the scoring. FILE alone is a table with a row a
    group and a column a level.

    \b
    Examples:
      ordex scores --counts "12 10 4 6 / 5 8 8 11"
      ordex scores examples/ulcer.csv --symmetric --share --max-test
      ordex scores examples/shoulder-pain.csv --group treatment --outcome pain
    """
    output = Output(flags, certificate)
    options = given(flags)
    if certificate in ("", "-"):
        raise InputError("--certificate needs the name of a file")
    if certificate is not None:
        refuse_options(options, ["by"], "does not go with --certificate; use --where for a stratum")
    result = extreme_scores(given_data(file, counts), **options)
    files = (
        {certificate: (json.dumps(result.certificate(), indent=2) + "\n").encode()}
        if certificate
        else {}
    )
    output.emit(result, files)
