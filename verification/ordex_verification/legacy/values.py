"""The macro's outputs as named values, each known only to lie in some span."""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from ordex_macros.ksw import Observation

STATISTICS = ("min_r", "min_t", "min_cmh", "max_r", "max_t", "max_cmh")


class Span(NamedTuple):
    """A closed interval; NaN at both ends is a missing value."""

    low: float
    high: float

    @property
    def missing(self) -> bool:
        return math.isnan(self.low)

    def meets(self, other: "Span") -> bool:
        if self.missing or other.missing:
            return self.missing and other.missing
        return self.low <= other.high and other.low <= self.high


MISSING = Span(math.nan, math.nan)
# Keyed by a statistic's name, or by min_score1, max_score1 and so on.
Values: TypeAlias = Mapping[str, Span]


def score_names(end: str, k: int) -> list[str]:
    return [f"{end}_score{level}" for level in range(1, k + 1)]


def named_outputs(observation: Observation) -> dict[str, float]:
    outputs: dict[str, float] = {name: getattr(observation, name) for name in STATISTICS}
    for end, scores in ("min", observation.min_scores), ("max", observation.max_scores):
        outputs.update(zip(score_names(end, len(scores)), scores, strict=True))
    return outputs


def as_spans(outputs: Mapping[str, float]) -> dict[str, Span]:
    return {name: Span(value, value) for name, value in outputs.items()}
