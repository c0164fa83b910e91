"""`ordex scores`."""

from typing import Any

import click

from ordex.api.scores import extreme_scores
from ordex.cli.inputs import combined, data_flags, given, given_data, group_flags
from ordex.cli.output import digits_flag, emit, output_flags, refuse_overwriting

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
@digits_flag
@output_flags()
def command(
    file: str | None,
    counts: str | None,
    form: str,
    output: str | None,
    digits: int | None,
    **flags: Any,
) -> None:
    """Min and max scorings, and the verdict.

    Finds the least and greatest r, t and CMH over every non-decreasing scoring of the levels,
    and says whether significance depends on the scoring. FILE alone is a table with a row a
    group and a column a level.

    \b
    Examples:
      ordex scores --counts "12 10 4 6 / 5 8 8 11"
      ordex scores examples/ulcer.csv --format json
      ordex scores examples/shoulder-pain.csv --group treatment --outcome pain
    """
    refuse_overwriting(output, file)
    emit(extreme_scores(given_data(file, counts), **given(flags)), form, output, digits)
