"""`ordex defects`."""

from typing import Any

import click

from ordex.api.defects import defect_sweep, defects
from ordex.cli.inputs import given
from ordex.cli.macro import copy_flags
from ordex.cli.output import Output, output_flags
from ordex.cli.work import every_core, progress_bar, worker_flags
from ordex.reading.options import refuse_options
from ordex_reference.errors import InputError


@click.command("defects")
@click.argument("id", required=False)
@click.option("--sweep", is_flag=True, help="Run many tables through port and reference.")
@click.option("--max-k", type=int, help="Sweep tables with up to this many levels.  [default: 4]")
@click.option("--max-n", type=int, help="And up to this many subjects.  [default: 7]")
@click.option("--steps", type=int, help="Sampled steps of several observations.  [default: 500]")
@click.option("--seed", type=int, help="For the sampled steps.  [default: 0]")
@copy_flags
@worker_flags
@output_flags("html")
def command(id: str | None, sweep: bool, **flags: Any) -> None:
    """The catalogue of the 1996 macros' discrepancies, or the sweep that measures them.

    \b
    Examples:
      ordex defects retained-scores
      ordex defects --sweep --max-k 3 --max-n 5 --steps 20
    """
    output = Output(flags)
    options = given(flags)
    if not sweep:
        refuse_options(options, sorted(options), "goes with --sweep")
        output.emit(defects(id))
        return
    if id is not None:
        raise InputError("--sweep covers every defect, so it takes no ID; see --fix and --prose")
    with progress_bar("Sweeping") as progress:
        result = defect_sweep(**{"jobs": every_core(), **options}, progress=progress)
    output.emit(result)
