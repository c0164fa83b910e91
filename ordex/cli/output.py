"""Writing a result to standard output, or whole to a file."""

import os
import sys
from pathlib import Path

import click

from ordex.api.result import JSON_DIGITS, TEXT_DIGITS, Result
from ordex.cli.inputs import Decorator, combined
from ordex_reference.errors import InputError
from ordex_reference.numbers.rounding import MAX_DIGITS

digits_flag = click.option(
    "--digits",
    type=click.IntRange(1, MAX_DIGITS),
    metavar="N",
    help=f"Significant digits (default: {TEXT_DIGITS} in text, {JSON_DIGITS} in JSON).",
)


_SUFFIXES = {".py": "pytest", ".r": "testthat", ".xml": "junit", ".htm": "html"}


def output_flags(*more_formats: str) -> Decorator:
    formats = ["text", "json", *more_formats]

    def default(ctx: click.Context, parameter: click.Parameter, form: str | None) -> str:
        suffix = Path(ctx.params.get("output") or "").suffix.lower()
        implied = _SUFFIXES.get(suffix, suffix[1:])
        return form or (implied if implied in formats else "text")

    return combined(
        click.option(
            "--format",
            "form",
            type=click.Choice(formats, case_sensitive=False),
            callback=default,
            help="[default: as --output's suffix says, else text]",
        ),
        click.option(
            "--output",
            "-o",
            metavar="FILE",
            is_eager=True,
            help="Write here, not to standard output.",
        ),
    )


def refuse_overwriting(output: str | None, *inputs: str | None) -> None:
    for name in filter(None, inputs):
        if (
            output
            and Path(output).is_file()
            and Path(name).is_file()
            and Path(name).samefile(output)
        ):
            raise InputError(f"{output} is an input; write the result to another file")


def write_file(name: str, content: bytes) -> None:
    """Replace the file in one step, so that it is never seen half written."""
    try:
        if Path(name).exists() and not Path(name).is_file():  # a device or pipe has no old content
            Path(name).write_bytes(content)
            return
        target = Path(name).resolve()
        draft = target.with_name(f".ordex-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror or error}") from None


def write(text: str, output: str | None) -> None:
    if output is None or output == "-":
        encoding = sys.stdout.encoding or "utf-8"
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding), nl=False)
    else:
        write_file(output, text.encode(errors="backslashreplace"))


def rendered(result: Result, form: str, digits: int | None = None) -> str:
    render = getattr(result, f"to_{form}")
    return str(render() if digits is None else render(digits))


def emit(result: Result, form: str, output: str | None, digits: int | None = None) -> None:
    """Render the whole result before any of it is written."""
    write(rendered(result, form, digits), output)
