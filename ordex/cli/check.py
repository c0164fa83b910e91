"""`ordex check`."""

import contextlib
import importlib
import runpy
import sys
from pathlib import Path
from typing import Any

import click

from ordex.api.check import check
from ordex.cli.golden import operation_flag, seed_flag
from ordex.cli.inputs import file_flags, given
from ordex.cli.output import Output, output_flags
from ordex.cli.work import progress_bar
from ordex_reference.errors import InputError


def _load(name: str) -> Any:
    place, _, function = name.rpartition(":")
    if not place:
        raise InputError("--callable takes FILE.py:FUNCTION or MODULE:FUNCTION")
    is_file = place.endswith(".py")
    sys.path.append(str(Path(place).parent.resolve() if is_file else Path.cwd()))
    try:
        names = runpy.run_path(place) if is_file else vars(importlib.import_module(place))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {place}: {type(error).__name__}: {error}") from None
    if not callable(names.get(function)):
        raise InputError(f"{place} has no function {function!r}")
    return names[function]


@click.command("check")
@click.argument("words", metavar="[-- COMMAND...]", nargs=-1)
@click.option(
    "--callable", "function", metavar="FILE.py:NAME", help="Check a Python function instead."
)
@click.option("--results", metavar="FILE", help="Or the results of a program that ran elsewhere.")
@operation_flag
@click.option("--vectors", metavar="FILE", help="Stored vectors.  [default: the standard suite]")
@seed_flag
@click.option("--rtol", metavar="X", help="Relative tolerance.  [default: 1e-9]")
@click.option("--atol", metavar="X", help="Absolute tolerance.  [default: 1e-14]")
@click.option(
    "--conditioning/--no-conditioning",
    default=True,
    help="Also allow what rounding may do in each case.  [default: on]",
)
@click.option(
    "--timeout", metavar="SECONDS", help="For each of a command's replies.  [default: 20]"
)
@click.option(
    "--shrink/--no-shrink", default=True, help="Look for smaller failures.  [default: on]"
)
@file_flags
@output_flags("html", "junit")
def command(words: tuple[str, ...], function: str | None, **flags: Any) -> None:
    """Validate another implementation; exit 1 unless it passes.

    COMMAND reads a JSON request from each line of its input, and answers each with one line.

    \b
    Examples:
      ordex check --operation isotonic -- python examples/adapters/scipy_adapter.py
      ordex check --operation theta --callable examples/adapters/scipy_adapter.py:answer
    """
    output = Output(flags)
    if words and function:
        raise InputError("give either a command or --callable")
    # What a Python function prints must not end up among the results.
    with progress_bar("Checking") as progress, contextlib.redirect_stdout(sys.stderr):
        result = check(
            _load(function) if function else words or None, **given(flags), progress=progress
        )
    output.emit(result)
    sys.exit(0 if result.passed else 1)
