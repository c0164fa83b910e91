"""A Monte Carlo estimate of a probability."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from ordex_reference.numbers.rounding import decimal_text


@dataclass(frozen=True)
class Simulated:
    """`hits` out of `trials`. Digits finer than its standard error are noise."""

    basis: ClassVar[str] = "simulated"
    hits: int
    trials: int
    seed: int

    @property
    def standard_error(self) -> float:
        return math.sqrt(float(self) * (1 - float(self)) / self.trials)

    def decimal(self, digits: int = 30) -> str:
        return decimal_text(self.hits, self.trials, min(digits, len(str(self.trials))))

    def __float__(self) -> float:
        return self.hits / self.trials

    def __round__(self, places: int | None = None) -> float:
        return round(float(self), places)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else repr(self)

    def __lt__(self, bound: Fraction | float) -> bool:
        return Fraction(self.hits, self.trials) < bound
