"""Validation of the arguments that are not data, done once at the door."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from ordex.reading.cells import parse_number, text_of
from ordex.reading.options import listing, quoted, suggestion
from ordex_reference.errors import InputError

Rational: TypeAlias = int | float | str | Fraction | Decimal
T = TypeVar("T", bound=str)

_SMALLEST_PROBABILITY = Fraction(1, 10**100)


def rational(value: object, name: str) -> Fraction:
    """A number exactly as written: 0.1 is 1/10, and text may be a fraction such as `1/3`."""
    if isinstance(value, str):
        # An option has no other cells to say what the comma in 1,000 means.
        parts = [None if "," in part else parse_number(part) for part in value.split("/", 1)]
    else:
        parts = [None if isinstance(value, bool) else parse_number(value)]
    top, bottom = parts[0], parts[1] if len(parts) == 2 else 1
    if top is None or not bottom:
        raise InputError(
            f"{name} must be a finite number such as 0.25 or 1/4, not {quoted(text_of(value))}"
        )
    return top / bottom


def rationals(values: Any, name: str) -> list[Fraction]:
    """A sequence of numbers, or text with commas or spaces between them."""
    if isinstance(values, str):
        values = values.split(",") if "," in values else values.split()
    if not isinstance(values, Iterable) or isinstance(values, set | dict):
        raise InputError(f"{name} must be a list of numbers, not {quoted(values)}")
    return [rational(value, f"item {i} of {name}") for i, value in enumerate(values, 1)]


def probability(value: object, name: str) -> Fraction:
    """A number strictly between 0 and 1."""
    number = rational(value, name)
    if not 0 < number < 1:
        hint = f"; for {value}% write {float(number / 100)}" if 1 < number < 100 else ""
        raise InputError(f"{name} must lie strictly between 0 and 1, not {text_of(value)}{hint}")
    if min(number, 1 - number) < _SMALLEST_PROBABILITY:
        raise InputError(f"{name} is past the limit: it may come no nearer to 0 or 1 than 1e-100")
    return number


def choice(value: object, name: str, allowed: Sequence[T]) -> T:
    """One of the allowed words; `-` and `_` are the same."""
    for word in allowed:
        if (
            isinstance(value, str)
            and value.replace("_", "-").lower() == word.replace("_", "-").lower()
        ):
            return word
    raise InputError(
        f"{name} must be one of {listing(allowed)}, not {quoted(value)}"
        + suggestion(str(value), allowed)
    )


def whole_number(value: object, name: str, least: int, most: int) -> int:
    number = None if isinstance(value, bool | str) else parse_number(value)
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise InputError(
            f"{name} must be a whole number from {least:,} to {most:,}, not {text_of(value)}"
        )
    return int(number)
