"""Min and max scorings, and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Unpack, get_args, overload

from ordex.api.arguments import Rational, choice, probability, rationals
from ordex.api.strata import Strata
from ordex.api.tables import TableResult, analyse_by
from ordex.reading.options import ReadOptions, check_option_names, quoted
from ordex.reading.two_sample import Table, read_two_sample
from ordex_reference.distributions import Alternative
from ordex_reference.errors import InputError
from ordex_reference.numbers import Numerical, Undefined
from ordex_reference.scoring import usual
from ordex_reference.scoring.cuts import Ordering
from ordex_reference.scoring.extremes import Extreme, Extremes, find_extremes
from ordex_reference.scoring.significance import Criterion, TestName, Verdict

if TYPE_CHECKING:
    from ordex.api.straddling import Request, Resolution, Share
    from ordex_reference.scoring.permutation import PermutationTests

_DEFAULT = Criterion()
_UNSET = None, None, None


@dataclass(frozen=True, repr=False)
class ScoresResult(TableResult):
    """The extremes are exact and computed at once; p-values and decimals only when read."""

    _view: ClassVar[str] = "scores"
    extremes: Extremes
    criterion: Criterion
    own_scores: tuple[Fraction, ...] | None
    resolution: "Resolution | None"

    @property
    def share(self) -> "Share | None":
        return self.resolution.share if self.resolution else None

    @property
    def max_test(self) -> "PermutationTests | None":
        """Its `fixed` p-values follow `scorings`, then `dichotomies`."""
        return self.resolution.max_test if self.resolution else None

    def certificate(self) -> dict[str, Any]:
        """The extremes as JSON values that `ordex.verify` can check without the engine."""
        from ordex_verification.certificates import certify

        if self.resolution and self.resolution.unrestricted:
            raise InputError(
                "a certificate covers all scorings, so it cannot be for restricted ones"
            )
        return certify(self.counts, self.extremes)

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


def _analyse(
    criterion: Criterion, scores: object, request: "Request | None", table: Table
) -> ScoresResult:
    require_two_levels(table)
    own = None if scores is None else checked_scores(scores, table)
    result = ScoresResult(table, find_extremes(table.counts), criterion, own, None)
    if request is None:
        return result
    from ordex.api.straddling import MAX_SIMULATED_LEVELS, resolve

    k = len(table.counts.row0)
    if k > MAX_SIMULATED_LEVELS and (request.share or request.max_test):
        raise InputError(
            f"{k:,} levels are past the limit of {MAX_SIMULATED_LEVELS} for --share and --max-test"
        )
    fixed: list[Sequence[Fraction | int]] = []
    if request.max_test:
        fixed += [scoring.scores for scoring in result.scorings]
        fixed += [[int(i >= d.cut) for i in range(k)] for d in result.dichotomies]
    extremes, resolution = resolve(table.counts, criterion, fixed, request)
    return ScoresResult(table, extremes, criterion, own, resolution)


class _Options(ReadOptions, total=False):
    alpha: Rational
    alternative: str
    test: str
    scores: Sequence[Rational] | None
    symmetric: bool
    constraints: str | Sequence[str]
    share: bool
    max_test: bool
    replications: int | None
    budget: int | None
    seed: int | None


@overload
def extreme_scores(
    data: object, *, by: None = None, **options: Unpack[_Options]
) -> ScoresResult: ...
@overload
def extreme_scores(
    data: object, *, by: str, **options: Unpack[_Options]
) -> Strata[ScoresResult]: ...
def extreme_scores(
    data: object,
    *,
    alpha: Rational = 0.05,
    alternative: str = "two-sided",
    test: str = "t",
    scores: Sequence[Rational] | None = None,
    symmetric: bool = False,
    constraints: str | Sequence[str] = (),
    share: bool = False,
    max_test: bool = False,
    replications: int | None = None,
    budget: int | None = None,
    seed: int | None = None,
    by: str | None = None,
    **reading: Unpack[ReadOptions],
) -> ScoresResult | Strata[ScoresResult]:
    """The least and greatest r, t and CMH over all non-decreasing scorings of the levels.

    `data` is two rows of counts, a data frame or a path. `alternative="greater"` means that
    group 1 lies higher. `scores` adds a scoring of your own to the usual ones.

    `symmetric` and `constraints` restrict the scorings. `share` simulates how many of them are
    significant. `max_test` gives permutation p-values: exact within `budget` tables, else from
    `replications` random ones.

    >>> result = extreme_scores([[12, 10, 4, 6], [5, 8, 8, 11]])
    >>> result.max.t, result.max.scores[1], result.verdict
    (sqrt(202802/32225), Fraction(667, 1602), 'straddles')
    """
    if reading:
        check_option_names(reading, extreme_scores)
    criterion = make_criterion(alpha, alternative, test)
    request = None
    if symmetric or constraints or share or max_test or (replications, budget, seed) != _UNSET:
        from ordex.api.straddling import make_request

        request = make_request(symmetric, constraints, share, max_test, replications, budget, seed)
    if by is None:
        return _analyse(criterion, scores, request, read_two_sample(data, reading))
    return analyse_by(data, by, reading, partial(_analyse, criterion, scores, request))
