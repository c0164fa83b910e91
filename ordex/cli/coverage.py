"""`ordex coverage`."""

from typing import Any

import click

from ordex.cli.inputs import confidence_flag, given
from ordex.cli.output import Output, digits_flag, output_flags
from ordex.cli.work import every_core, progress_bar, worker_flags
from ordex.reading.options import refuse_options


@click.command("coverage")
@click.option("--probabilities", metavar="ROWS", help='Cell probabilities: "1/2 1/2 / 0.2 0.8".')
@click.option("--sizes", metavar="N0,N1", help="The groups' sizes, or the number of pairs.")
@click.option("--paired", is_flag=True, help="The probabilities are a square table of pairs.")
@click.option("--ranked", is_flag=True, help="Normal measurements, shifted to give --theta.")
@click.option("--theta", metavar="THETA", help="With --ranked: the true theta.")
@click.option("--model", metavar="cumulative-logit", help="Add this model's intervals.")
@click.option("--paper", metavar="[IV|V|VI]", help="Run a table of Ryu and Agresti (2008) instead.")
@click.option("--method", metavar="NAME,...", multiple=True, help="As for theta.  [default: all]")
@confidence_flag
@click.option("--exact", is_flag=True, help="Sum over every table, in place of simulating.")
@click.option("--budget", type=int, metavar="N", help="Most tables to sum.  [default: 2000000]")
@click.option("--replications", type=int, metavar="N", help="Random tables.  [default: 10000]")
@click.option("--seed", type=int, metavar="N", help="For those tables.  [default: 0]")
@worker_flags
@digits_flag
@output_flags("html")
def command(**flags: Any) -> None:
    """How often each interval for theta covers the true value.

    \b
    Examples:
      ordex coverage --probabilities "1/3 1/3 1/3 / 0.1 0.2 0.7" --sizes 10,10 --exact
      ordex coverage --ranked --theta 0.8 --sizes 20,30 --replications 2000
    """
    from ordex.api.coverage import coverage  # SciPy is slow to load, so --help does without

    output = Output(flags)
    options = given(flags)
    if options["exact"]:
        refuse_options(options, ["replications", "seed"], "does not go with --exact")
    else:
        refuse_options(options, ["budget"], "goes with --exact")
    with progress_bar("Chunks") as progress:
        result = coverage(**{"jobs": every_core(), **options}, progress=progress)
    output.emit(result)
