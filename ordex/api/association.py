"""Interval-ordinal association."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, ClassVar, Unpack, get_args, overload

from ordex.api.arguments import Rational, choice, probability, rationals, whole_number
from ordex.api.result import Result
from ordex.api.strata import Strata, analyse_each
from ordex.reading.interval_table import IntervalTable, Values, pooled, read_interval_tables
from ordex.reading.options import ReadOptions, check_option_names
from ordex_reference.association.concordance import ConcordanceModel, concordance_model
from ordex_reference.association.measures import Measure, Measures, Sampling, measures
from ordex_reference.effect_size.inversion import Interval
from ordex_reference.effect_size.pivots import two_sided_quantile, wald_interval
from ordex_reference.errors import InputError
from ordex_reference.numbers import Undefined


@dataclass(frozen=True, repr=False)
class AssociationResult(Result):
    """The measures are against the first predictor; `measures_for` has any other."""

    _view: ClassVar[str] = "association"
    confidence: Fraction
    sampling: Sampling
    degree: int
    table: IntervalTable

    def measures_for(self, predictor: int = 0) -> tuple[Measures, Measures]:
        """The interval-ordinal measures, and the ordinary ones, against one predictor."""
        counts, values = pooled(self.table.counts, [(x[predictor],) for x in self.table.values])
        return measures(counts, [x for (x,) in values]), measures(counts, None)

    @cached_property
    def _first(self) -> tuple[Measures, Measures]:
        return self.measures_for(0)

    @property
    def weight_of_concordance(self) -> Fraction:
        return self._first[0].concordance

    @property
    def weight_of_discordance(self) -> Fraction:
        return self._first[0].discordance

    @property
    def tau_b_prime(self) -> Measure:
        return self._first[0].tau

    @property
    def gamma_prime(self) -> Measure:
        return self._first[0].gamma

    @property
    def tau_b(self) -> Measure:
        return self._first[1].tau

    @property
    def gamma(self) -> Measure:
        return self._first[1].gamma

    def interval(self, measure: Measure, sampling: Sampling | None = None) -> Interval:
        """The Wald interval, which is not clipped to [-1, 1]."""
        estimate, variance = measure.estimate, measure.variance_under(sampling or self.sampling)
        if isinstance(estimate, Undefined) or isinstance(variance, Undefined):
            return Interval(estimate, estimate)
        return wald_interval(estimate, variance, two_sided_quantile(self.confidence))

    @cached_property
    def model(self) -> ConcordanceModel | Undefined:
        """The paper's estimate, which weights every pairwise logit."""
        return concordance_model(self.table.counts, self.table.values, self.degree, stable=False)

    @cached_property
    def stable_model(self) -> ConcordanceModel | Undefined:
        """The same model fitted to each column's net logit. With two rows the two agree."""
        return concordance_model(self.table.counts, self.table.values, self.degree, stable=True)

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the model's coefficients."""
        powers = ["", *(f"^{power}" for power in range(2, self.degree + 1))]
        return tuple(name + power for name in self.table.predictors for power in powers)


def _values(values: Any) -> list[Values]:
    """One list of the columns' values, or one such list a predictor."""
    if values is None:
        return []
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    nested = listed and all(
        any(gap in item for gap in ", ") if isinstance(item, str) else isinstance(item, Iterable)
        for item in listed
    )
    predictors = [rationals(item, "values") for item in (listed if nested else [listed or values])]
    if len(set(map(len, predictors))) > 1 or not predictors[0]:
        raise InputError("each predictor needs one value for each column")
    return list(zip(*predictors, strict=True))


def _analyse(
    confidence: Fraction, sampling: Sampling, degree: int, table: IntervalTable
) -> AssociationResult:
    if not any(map(any, table.counts)):
        raise InputError("the table is empty")
    return AssociationResult(confidence, sampling, degree, table)


class _Options(ReadOptions, total=False):
    values: Any
    interval: str | Sequence[str] | None
    degree: int
    sampling: str
    confidence: Rational


@overload
def association(
    data: object, *, by: None = None, **options: Unpack[_Options]
) -> AssociationResult: ...
@overload
def association(
    data: object, *, by: str, **options: Unpack[_Options]
) -> Strata[AssociationResult]: ...
def association(
    data: object,
    *,
    values: Any = None,
    interval: str | Sequence[str] | None = None,
    degree: int = 1,
    sampling: str = "full",
    confidence: Rational = 0.95,
    by: str | None = None,
    **reading: Unpack[ReadOptions],
) -> AssociationResult | Strata[AssociationResult]:
    """tau-b', gamma' and the logistic model for concordance (Schollenberger, Agresti and Wackerly).

    `data` is a table whose rows are ordinal and whose columns lie at `values` (for several
    predictors, a list of such lists); or subject rows, with `interval` and `outcome` columns.

    >>> association([[2, 1, 0], [1, 2, 3]], values=[0, 1, 5]).gamma_prime.estimate
    Fraction(45, 47)
    """
    check_option_names(reading, association)
    analyse = partial(
        _analyse,
        probability(confidence, "confidence"),
        choice(sampling, "sampling", get_args(Sampling)),
        whole_number(degree, "degree", 1, 10),
    )
    columns = [interval] if isinstance(interval, str) else list(interval or ())
    return analyse_each(
        by, read_interval_tables(data, _values(values), columns, by, reading), analyse
    )
