"""`ordex verify`."""

import sys

import click

from ordex.api.verify import verify
from ordex.cli.output import digits_flag, emit, output_flags, refuse_overwriting
from ordex.cli.work import progress_bar


@click.command("verify")
@click.argument("file", required=False)
@digits_flag
@output_flags()
def command(file: str | None, form: str, output: str | None, digits: int | None) -> None:
    """Prove the formulas and recompute the papers, or check a certificate.

    FILE is a certificate from `ordex scores --certificate`. Exits 1 if anything fails.

    \b
    Examples:
      ordex scores examples/ulcer.csv --certificate ulcer.json
      ordex verify ulcer.json
      ordex verify
    """
    refuse_overwriting(output, file)
    with progress_bar("Verifying") as progress:
        result = verify(file, progress=progress)
    emit(result, form, output, digits)
    sys.exit(0 if result.passed else 1)
