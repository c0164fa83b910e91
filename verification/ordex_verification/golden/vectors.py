"""A golden vector, in the JSON form that is stored and checked against."""

import hashlib
import json
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict

from ordex_reference.effect_size.designs import METHODS
from ordex_reference.numbers.views import number_object
from ordex_verification.golden.answers import Input, Operation, answer

FLAGS = {
    "paper": "a table of one of the papers",
    "real": "a table from a real study",
    "own": "the user's own table",
    "small": "one of all the small tables",
    "witness": "shows the defect of the 1996 macros that its id names",
    "back-pooling": "a pooled block must be pooled again with earlier ones, perhaps many",
    "weights": "fails if pooling ignores the weights",
    "first-cut": "an optimum is the cut after level 1",
    "last-cut": "an optimum is the cut before level k",
    "ties": "shares or cumulative proportions that are exactly equal",
    "near-ties": "shares that differ only in the seventh digit or later",
    "tied-optima": "more than one scoring is optimal",
    "zero-cells": "fails if a constant is added to zeros",
    "empty-level": "a level that nobody is in",
    "separation": "the groups do not overlap",
    "unbalanced": "one group is far larger",
    "many-levels": "40 levels or more",
    "huge-counts": "counts that overflow 32-bit or 64-bit integers when multiplied",
    "cancellation": "fails with a one-pass sum of squares",
    "uneven-scores": "fails if 1..k is used in place of the given scores or values",
    "one-level": "the subjects do not vary, so some results are undefined",
    "two-subjects": "t has no degrees of freedom",
    "degenerate": "a table that a program may fairly refuse",
    "ridge": "the restricted fit is not unique",
    "group0-greater": "group 0 is stochastically greater",
    "group1-greater": "group 1 is stochastically greater",
    "incomparable": "neither group is stochastically greater",
    "identical": "the groups have the same distribution",
    **{method.replace("_", "-"): "this interval method" for method in METHODS},
    "not-proved": "the restricted fit is the best found, not proved to be global",
}


class Vector(TypedDict):
    """`sound` is each field's range under binary64 rounding; for a list, each item's offset."""

    id: str
    operation: Operation
    flags: list[str]
    input: Input
    expected: dict[str, Any]
    sound: dict[str, list[float | str]]
    acceptable: dict[str, Any]


def _outward(value: float, side: int) -> float | str:
    if math.isinf(value):
        return str(value)
    return math.nextafter(value, side * math.inf) if value else 0.0


def make_vector(
    operation: Operation, name: str, given: Input, flags: Iterable[str] = (), digits: int = 30
) -> Vector:
    """The id ends in a hash of the input, so it never comes to mean another one."""
    found = answer(operation, given)
    digest = hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:8]

    def stored(value: Any) -> Any:
        if isinstance(value, str):
            return value
        return (
            [*map(stored, value)] if isinstance(value, Sequence) else number_object(value, digits)
        )

    return {
        "id": f"{operation}.{name}.{digest}",
        "operation": operation,
        "flags": sorted({*flags, *found.flags}),
        "input": given,
        "expected": {field: stored(value) for field, value in found.values.items()},
        "sound": {
            field: [_outward(low, -1), _outward(high, 1)]
            for field, (low, high) in found.ranges.items()
        },
        "acceptable": found.acceptable,
    }
