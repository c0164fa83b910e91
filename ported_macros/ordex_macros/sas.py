"""The little of the SAS DATA step that the macros rely on.

Numbers are binary64 and missing is NaN, which arithmetic passes on as SAS does. Comparison,
division and the square root differ from Python's, so they go through this module.
"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NoReturn

from ordex_macros.catalogue import Defect

MISSING = math.nan
missing = math.isnan


def gt(a: float, b: float) -> bool:
    """a > b, where missing lies below every number and equals itself."""
    return a > b or (missing(b) and not missing(a))


def ge(a: float, b: float) -> bool:
    return a >= b or missing(b)


class StepStopped(Exception):
    """SAS stops the step. This is a result of the port, and never reaches its caller."""


class Array(dict[object, float]):
    """A SAS array: subscripts count from 1, and a pair of them addresses two dimensions.

    Only reads are checked. The macros write only to subscripts that are in range or just read.
    """

    def __init__(self, name: str, values: Iterable[float] = ()) -> None:
        super().__init__(enumerate(values, 1))
        self.name = name

    def __missing__(self, subscript: object) -> NoReturn:
        shown = str(subscript).replace("nan", ".").strip("()")
        raise StepStopped(f"ERROR: Array subscript out of range: {self.name}({shown}).")


dim = len


class Step:
    """One DATA step: its temporary arrays, its notes, and which defects its macros have."""

    def __init__(self, defects: frozenset[str]) -> None:
        self.defects = defects
        self.consulted: set[str] = set()
        self.notes: Counter[str] = Counter()
        self._n_ = 0
        self._temporary: dict[str, Array] = {}

    def has(self, defect: Defect) -> bool:
        """Whether this copy of the macros has the defect.

        The macros ask only where it can matter, so a defect never consulted changed nothing.
        """
        self.consulted.add(defect.id)
        return defect.id in self.defects

    def mends(self, defect: Defect) -> bool:
        return not self.has(defect)

    def temporary(self, name: str, size: int, initial: float = MISSING, rows: int = 0) -> Array:
        """A _TEMPORARY_ array: filled once, then retained from one observation to the next."""
        if name not in self._temporary:
            array = self._temporary[name] = Array(name, () if rows else [initial] * size)
            array.update({(i + 1, j + 1): initial for i in range(rows) for j in range(size)})
        return self._temporary[name]

    def divide(self, a: float, b: float) -> float:
        if b:
            return a / b
        if not missing(a):
            self.notes["Division by zero detected"] += 1
        return MISSING

    def sqrt(self, x: float) -> float:
        if x < 0:
            self.notes["Invalid argument to function SQRT"] += 1
            return MISSING
        return math.sqrt(x)
