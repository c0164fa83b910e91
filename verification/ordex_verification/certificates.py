"""Writes a certificate for a table's min and max scorings. `checker` reads it."""

from typing import Any

from ordex_reference.numbers import SignedRoot, Undefined
from ordex_reference.numbers.rationals import rational_text
from ordex_reference.scoring.extremes import Extreme, Extremes
from ordex_reference.table import TwoSampleTable


def _t_squared(t: SignedRoot | Undefined) -> str | None:
    if isinstance(t, Undefined):
        return None
    return "inf" if t.is_infinite else rational_text(t.square)


def _claim(extreme: Extreme) -> dict[str, Any]:
    return {
        "scores": [rational_text(score) for score in extreme.scores],
        "sign": extreme.r.sign,
        "r_squared": rational_text(extreme.r.square),
        "t_squared": _t_squared(extreme.t),
        "cmh": rational_text(extreme.cmh),
    }


def certify(table: TwoSampleTable, extremes: Extremes) -> dict[str, Any]:
    """Everything in it is checked, so it holds no labels and no verdict."""
    return {
        "format": "ordex-certificate",
        "schema": 1,
        "counts": [list(row) for row in table],
        "ordering": extremes.ordering,
        "min": _claim(extremes.min),
        "max": _claim(extremes.max),
    }
