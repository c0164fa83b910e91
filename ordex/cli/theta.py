"""`ordex theta`."""

from typing import Any

import click

from ordex.api.normal_effect import normal_effect
from ordex.api.result import Result
from ordex.api.theta import theta
from ordex.cli.inputs import confidence_flag, data_flags, given, given_data, group_flags
from ordex.cli.output import Output, digits_flag, output_flags, plot_flag
from ordex.reading.options import refuse_options


def _analyse(file: str | None, counts: str | None, options: dict[str, Any]) -> Result:
    if "from_delta" in options or "from_theta" in options:
        delta, chance = options.pop("from_delta", None), options.pop("from_theta", None)
        others = given({"file": file, "counts": counts, **options})
        refuse_options(
            others,
            sorted(others),
            "does not go with --from-delta or --from-theta",
        )
        return normal_effect(delta=delta, theta=chance)
    data = given_data(file, counts)
    if "formula" not in options:
        refuse_options(options, ["stratum_intervals"], "goes with --formula")
        result: Result = theta(data, **options)
        return result
    from ordex.api.regression import theta_regression

    if "method" in options:
        options["method"] = ",".join(options["method"])
    refuse_options(
        options,
        ["by", "model", "null", "paired", "ranked"],
        "does not go with --formula",
    )
    return theta_regression(data, **options)


@click.command("theta")
@group_flags
@data_flags
@click.option(
    "--method",
    metavar="NAME,...",
    multiple=True,
    help="wald, logit-wald, lrt, score, pseudo-score, halperin, newcombe, "
    "brunner-munzel.  [default: all; with --formula, score]",
)
@confidence_flag
@click.option("--null", metavar="THETA0", help="Also test this value of theta.")
@click.option("--model", metavar="cumulative-logit", help="Estimate theta under this model.")
@click.option("--paired", is_flag=True, default=None, help="A square table, or --outcome A,B.")
@click.option("--ranked", is_flag=True, default=None, help="Two samples of raw measurements.")
@click.option("--formula", metavar="TERMS", help='Regress logit(theta) on columns: "gender + age".')
@click.option(
    "--stratum-intervals/--no-stratum-intervals",
    default=None,
    help="With --formula: an interval for each stratum, slow for many.  [default: on]",
)
@click.option("--from-delta", metavar="DELTA", help="No data: convert a normal effect size.")
@click.option("--from-theta", metavar="THETA", help="No data: convert to a normal effect size.")
@digits_flag
@plot_flag
@output_flags("html")
def command(file: str | None, counts: str | None, **flags: Any) -> None:
    """The ordinal effect size theta, and its intervals.

    Theta is P(group 0 < group 1) + P(tie) / 2.

    \b
    Examples:
      ordex theta --counts "19 2 1 0 0 / 7 3 4 3 2" --null 0.5
      ordex theta --counts "34 10 2 / 6 8 8 / 2 5 4" --paired
      ordex theta --counts "1.2 3.4 2.2 / 2.9 4.1 3.4 5" --ranked
      ordex theta examples/shoulder-pain.csv --group treatment --outcome pain --formula gender
    """
    output = Output(flags)
    output.emit(_analyse(file, counts, given(flags)))
