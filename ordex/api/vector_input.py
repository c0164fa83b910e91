"""Validates one input of a conformance operation."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ordex.api.arguments import choice, probability, rationals
from ordex.reading.contingency import read_contingency
from ordex.reading.options import listing
from ordex.reading.two_sample import read_two_sample
from ordex_reference.effect_size.designs import METHODS
from ordex_reference.errors import InputError
from ordex_verification.golden.answers import Input, Operation

_KEYS: dict[Operation, set[str]] = {
    "isotonic": {"values", "weights"},
    "scored_test": {"counts", "scores"},
    "theta_interval": {"counts", "method", "confidence"},
    "association": {"counts", "values"},
}


def plain_number(value: Fraction) -> int | float:
    """As JSON holds it. The answer is then computed for that decimal."""
    return int(value) if value.denominator == 1 else float(value)


def checked_input(operation: Operation, given: Mapping[str, Any]) -> Input:
    """The input as plain JSON values."""
    keys = _KEYS.get(operation, {"counts"})
    if not isinstance(given, Mapping) or given.keys() != keys:
        raise InputError(f"the input of {operation} has exactly {listing(sorted(keys))}")
    out: dict[str, Any] = {}
    if operation == "association":
        out["counts"] = read_contingency(given["counts"], {}).counts
    elif "counts" in keys:
        out["counts"] = [list(row) for row in read_two_sample(given["counts"], {}).counts]
    for name in sorted(keys & {"scores", "values", "weights"}):
        out[name] = [*map(plain_number, rationals(given[name], name))]
    lengths = {len(value[0] if name == "counts" else value) for name, value in out.items()}
    if len(lengths) > 1 or min(lengths) < (1 if operation == "isotonic" else 2):
        raise InputError(
            f"the input of {operation} needs lists of one length, with two or more levels"
        )
    if operation == "isotonic" and min(out["weights"]) <= 0:
        raise InputError("the weights must be positive")
    if operation == "association" and any(b <= a for a, b in pairwise(out["values"])):
        raise InputError("the values must rise")
    if operation == "theta_interval":
        out["method"] = choice(given["method"], "method", METHODS)
        out["confidence"] = float(probability(given["confidence"], "confidence"))
    return out
