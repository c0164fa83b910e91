"""Min and max scorings, and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Unpack, get_args, overload

from ordex.api.arguments import Rational, choice, probability, rationals
from ordex.api.strata import Strata
from ordex.api.tables import TableResult, analyse_by
from ordex.reading.options import ReadOptions, quoted
from ordex.reading.two_sample import Table, read_two_sample
from ordex_reference.distributions import Alternative
from ordex_reference.errors import InputError
from ordex_reference.numbers import Numerical, Undefined
from ordex_reference.scoring import usual
from ordex_reference.scoring.cuts import Ordering
from ordex_reference.scoring.extremes import Extreme, Extremes, find_extremes
from ordex_reference.scoring.significance import Criterion, TestName, Verdict

_DEFAULT = Criterion()


@dataclass(frozen=True, repr=False)
class ScoresResult(TableResult):
    """The extremes are exact and computed at once; p-values and decimals only when read."""

    _view: ClassVar[str] = "scores"
    extremes: Extremes
    criterion: Criterion
    own_scores: tuple[Fraction, ...] | None

    @property
    def ordering(self) -> Ordering:
        return self.extremes.ordering

    @property
    def min(self) -> Extreme:
        return self.extremes.min

    @property
    def max(self) -> Extreme:
        return self.extremes.max

    @property
    def cmh_range(self) -> tuple[Fraction, Fraction]:
        """The least and greatest CMH over all scorings."""
        return self.extremes.cmh_range

    @cached_property
    def verdict(self) -> Verdict:
        return self.criterion.verdict(self.extremes)

    @property
    def critical_value(self) -> Fraction | Numerical | Undefined:
        return self.criterion.critical_value(self.min.total)

    @cached_property
    def scorings(self) -> tuple[usual.ScoredTest, ...]:
        """The usual scorings, then the levels' values if unevenly spaced, then the user's own."""
        named: dict[str, Sequence[Fraction]] = {**usual.usual_scores(self.counts)}
        values = self.table.level_values
        gaps = {b - a for a, b in pairwise(values or ())}
        if values and len(gaps) > 1 and min(gaps) > 0:
            named["level_values"] = values
        if self.own_scores:
            named["own"] = self.own_scores
        return tuple(
            usual.scored_test(self.counts, *item, self.criterion) for item in named.items()
        )

    @cached_property
    def dichotomies(self) -> tuple[usual.Dichotomy, ...]:
        return usual.dichotomies(self.counts, self.criterion)

    @property
    def empty_levels(self) -> tuple[str, ...]:
        """The levels that nobody is in, whose scores change nothing."""
        sizes = self.counts.level_totals
        return tuple(level for level, size in zip(self.levels, sizes, strict=True) if not size)


def make_criterion(alpha: object, alternative: object, test: object) -> Criterion:
    if alpha == 0.05 and alternative == "two-sided" and test == "t":
        return _DEFAULT
    return Criterion(
        probability(alpha, "alpha"),
        choice(alternative, "alternative", get_args(Alternative)),
        choice(test, "test", get_args(TestName)),
    )


def require_two_levels(table: Table) -> None:
    occupied = 0
    for a, b in zip(*table.counts, strict=False):
        if a or b:
            if occupied:
                return
            occupied = 1
    level = table.levels[table.counts.occupied[0]]
    raise InputError(
        f"every subject is in one level, {quoted(level)}, so no scoring can tell the groups "
        "apart; two or more levels must be occupied"
    )


def checked_scores(scores: object, table: Table) -> tuple[Fraction, ...]:
    values = rationals(scores, "scores")
    if len(values) != len(table.counts.row0):
        raise InputError(
            f"{len(values)} scores were given for {len(table.counts.row0)} levels; "
            "give one a level, lowest level first"
        )
    if len({values[level] for level in table.counts.occupied}) < 2:
        raise InputError("the scores are the same for every occupied level, so r would be 0/0")
    return tuple(values)


def _analyse(table: Table, criterion: Criterion, scores: object) -> ScoresResult:
    require_two_levels(table)
    own = None if scores is None else checked_scores(scores, table)
    return ScoresResult(table, find_extremes(table.counts), criterion, own)


@overload
def extreme_scores(
    data: object,
    *,
    alpha: Rational = ...,
    alternative: str = ...,
    test: str = ...,
    scores: Sequence[Rational] | None = ...,
    by: None = None,
    **reading: Unpack[ReadOptions],
) -> ScoresResult: ...
@overload
def extreme_scores(
    data: object,
    *,
    alpha: Rational = ...,
    alternative: str = ...,
    test: str = ...,
    scores: Sequence[Rational] | None = ...,
    by: str,
    **reading: Unpack[ReadOptions],
) -> Strata[ScoresResult]: ...
def extreme_scores(
    data: object,
    *,
    alpha: Rational = 0.05,
    alternative: str = "two-sided",
    test: str = "t",
    scores: Sequence[Rational] | None = None,
    by: str | None = None,
    **reading: Unpack[ReadOptions],
) -> ScoresResult | Strata[ScoresResult]:
    """The least and greatest r, t and CMH over all non-decreasing scorings of the levels.

    `data` is two rows of counts, a data frame or a path. `alternative="greater"` means that
    group 1 lies higher. `scores` adds a scoring of your own to the usual ones.

    >>> result = extreme_scores([[12, 10, 4, 6], [5, 8, 8, 11]])
    >>> result.max.t, result.max.scores[1], result.verdict
    (sqrt(202802/32225), Fraction(667, 1602), 'straddles')
    """
    criterion = make_criterion(alpha, alternative, test)
    if by is None:
        return _analyse(read_two_sample(data, reading), criterion, scores)
    return analyse_by(data, by, reading, lambda table: _analyse(table, criterion, scores))
