"""`ordex golden`."""

import json
from typing import Any

import click

from ordex.api.golden import golden, golden_schema
from ordex.cli.inputs import confidence_flag, data_flags, given, given_data, group_flags
from ordex.cli.output import Output, output_flags, write
from ordex.reading.options import refuse_options
from ordex_reference.errors import InputError
from ordex_verification.golden.answers import OPERATIONS

operation_flag = click.option(
    "--operation",
    metavar="NAME,...",
    multiple=True,
    help=f"{', '.join(OPERATIONS)}.  [default: all]",
)
seed_flag = click.option(
    "--seed", type=int, metavar="N", help="For the suite's hard families.  [default: 0]"
)


@click.command("golden")
@operation_flag
@seed_flag
@click.option(
    "--digits", type=int, metavar="N", help="Significant digits, 17 or more.  [default: 30]"
)
@click.option("--schema", is_flag=True, help="Print the JSON Schema of the stored format.")
@group_flags
@data_flags
@click.option("--scores", metavar="X1,X2,...", help="For your own table.  [default: 1..k]")
@confidence_flag
@output_flags("csv", "pytest", "testthat", "sas")
def command(file: str | None, counts: str | None, schema: bool, **flags: Any) -> None:
    """Write golden test vectors: the standard suite, or those of your own table.

    \b
    Examples:
      ordex golden --operation extreme_scores --output vectors.json
      ordex golden examples/ulcer.csv --format pytest --output test_ulcer.py
    """
    output = Output(flags)
    if schema:
        others = given({"file": file, "counts": counts, **flags})
        refuse_options(others, sorted(others), "does not go with --schema")
        if output.form not in ("text", "json"):
            raise InputError(f"the schema is JSON; it cannot be written as {output.form}")
        write(json.dumps(golden_schema(), indent=2) + "\n", output.path)
        return
    data = None if file is None and counts is None else given_data(file, counts)
    output.emit(golden(data, **given(flags)))
