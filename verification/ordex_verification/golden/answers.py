"""Each operation's exact answer, and the range that sound double-precision arithmetic may give."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

from ordex_reference.association.measures import measures
from ordex_reference.distributions import p_value
from ordex_reference.effect_size import designs
from ordex_reference.effect_size.inversion import Interval
from ordex_reference.numbers import Number, SignedRoot, Undefined
from ordex_reference.scoring.cuts import stochastic_order
from ordex_reference.scoring.extremes import find_extremes
from ordex_reference.scoring.isotonic import isotonic_fit
from ordex_reference.scoring.statistics import Statistics, scored_correlation
from ordex_reference.solvers import dot
from ordex_reference.table import TwoSampleTable
from ordex_verification.legacy.expected import t_of

Operation = Literal[
    "isotonic",
    "stochastic_order",
    "scored_test",
    "extreme_scores",
    "theta",
    "theta_interval",
    "association",
]
OPERATIONS: tuple[Operation, ...] = get_args(Operation)
Input: TypeAlias = Mapping[str, Any]
Range: TypeAlias = tuple[float, float]

_EPSILON = 2.0**-52
_SEARCHED = 1e-6  # how near a root finder over a general optimiser can be expected to come
_ONE_LEVEL = Undefined("the subjects' scores do not vary")


@dataclass
class Answer:
    """`ranges` has a field's sound range; for a list, how far each item may stray."""

    values: dict[str, Number | Sequence[Number] | str]
    ranges: dict[str, Range] = field(default_factory=dict)
    acceptable: dict[str, Any] = field(default_factory=dict)
    flags: set[str] = field(default_factory=set)

    def allow(self, name: str, error: float) -> None:
        value = self.values[name]
        if isinstance(value, Sequence):
            self.ranges[name] = -error, error
        elif not isinstance(value, Undefined):
            self.ranges[name] = float(value) - error, float(value) + error


def exact(number: Any) -> Fraction:
    """An input as it is written: 0.1 is 1/10."""
    return Fraction(str(number))


def table_of(given: Input) -> TwoSampleTable:
    return TwoSampleTable(*map(tuple, given["counts"]))


def _unit(k: int) -> float:
    return 8 * (k + 8) * _EPSILON


def r_error(table: TwoSampleTable, scores: Sequence[Fraction]) -> float:
    """A formula that centres the scores loses the root of their condition number, not all of it."""
    sizes, total, m = table.level_totals, table.total, sum(table.row0)
    squares = dot(sizes, [x * x for x in scores])
    condition = squares / (squares - Fraction(dot(sizes, scores) ** 2, total))
    return _unit(len(sizes)) * (math.sqrt(condition) + total / math.sqrt(m * (total - m)))


def _allow_statistics(answer: Answer, prefix: str, statistics: Statistics, error: float) -> None:
    answer.allow(f"{prefix}r", error)
    if statistics.total > 2:
        low, high = answer.ranges[f"{prefix}r"]
        answer.ranges[f"{prefix}t"] = t_of(low, statistics.total), t_of(high, statistics.total)
    else:
        answer.flags |= {"two-subjects", "degenerate"}
    if abs(statistics.r) == 1:
        answer.flags |= {"separation", "degenerate"}


def _sizes(statistics: Statistics, error: float) -> Range:
    size = abs(float(statistics.r))
    return max(size - error, 0), size + error


def _cmh_range(statistics: Statistics, error: float) -> Range:
    low, high = _sizes(statistics, error)
    return (statistics.total - 1) * low * low, (statistics.total - 1) * high * high


def _table_flags(table: TwoSampleTable) -> set[str]:
    flags = {"zero-cells"} if 0 in (*table.row0, *table.row1) else set()
    return flags | {"empty-level", "degenerate"} if 0 in table.level_totals else flags


def _isotonic(given: Input) -> Answer:
    values, weights = ([*map(exact, given[name])] for name in ("values", "weights"))
    fit = isotonic_fit(values, weights)
    answer = Answer({"fitted": fit.fitted}, flags={"weights"} if len(set(weights)) > 1 else set())
    answer.allow("fitted", _unit(len(values)) * float(max(map(abs, values))))
    return answer


def _stochastic_order(given: Input) -> Answer:
    table = table_of(given)
    answer = Answer({"ordering": (ordering := stochastic_order(table))}, flags=_table_flags(table))
    if ordering == "identical":  # each group is then weakly greater than the other
        answer.acceptable["ordering"] = {"also": ["group0_greater", "group1_greater"]}
    return answer


def _scored_test(given: Input) -> Answer:
    table, scores = table_of(given), [*map(exact, given["scores"])]
    if len({scores[level] for level in table.occupied}) < 2:
        names = "r", "t", "cmh", "trend_z", "p_t", "p_cmh"
        return Answer(dict.fromkeys(names, _ONE_LEVEL), flags={"one-level", "degenerate"})
    s = Statistics(scored_correlation(table, scores), table.total)
    t, error = s.t, r_error(table, scores)
    values: dict[str, Any] = {"r": s.r, "t": t, "cmh": s.cmh, "trend_z": s.trend_z}
    values["p_t"] = t if isinstance(t, Undefined) else p_value(t, s.total - 2, "two-sided")
    values["p_cmh"] = p_value(s.signed_cmh, None, "two-sided")
    answer = Answer(values, {"cmh": _cmh_range(s, error)}, flags=_table_flags(table))
    _allow_statistics(answer, "", s, error)
    answer.allow("trend_z", error * math.sqrt(s.total))
    # A p-value moves by no more than its statistic; near |r| = 1, by no more than the error's root.
    answer.allow("p_cmh", error * math.sqrt(s.total))
    low, high = answer.ranges.get("t", (0, 0))
    answer.allow("p_t", min(high - low, math.sqrt(error) + error * math.sqrt(s.total)))
    return answer


def _extreme_scores(given: Input) -> Answer:
    table = table_of(given)
    if len(table.occupied) < 2:
        names = (f"{end}_{name}" for end in ("min", "max") for name in ("r", "t", "cmh"))
        return Answer(dict.fromkeys(names, _ONE_LEVEL), flags={"one-level", "degenerate"})
    found = find_extremes(table)
    answer = Answer({}, flags=_table_flags(table) | {found.ordering.replace("_", "-")})
    ends = ("min", found.min, found.nearest_zero), ("max", found.max, found.farthest_from_zero)
    error = max(r_error(table, extreme.scores) for _, extreme, _ in ends)
    for end, extreme, bound in ends:
        own: dict[str, Any] = {
            "r": extreme.r,
            "t": extreme.t,
            "cmh": bound.cmh,
            "scores": extreme.scores,
        }
        answer.values.update({f"{end}_{name}": value for name, value in own.items()})
        _allow_statistics(answer, f"{end}_", extreme, error)
        answer.ranges[f"{end}_cmh"] = _cmh_range(bound, error)
        unique = extreme.unique and "empty-level" not in answer.flags
        answer.acceptable[f"{end}_scores"] = {
            "rule": f"any non-decreasing scores that attain {end}_r",
            "unique": unique,
        }
        answer.flags |= set() if extreme.unique else {"tied-optima"}
        last = len(table.row0) - 1
        answer.flags |= {
            name
            for name, cut in (("first-cut", 1), ("last-cut", last))
            if extreme.optimal_cuts == (cut,) and last > 1
        }
    if found.ordering == "identical":
        answer.flags.add("degenerate")
    return answer


def _theta(given: Input) -> Answer:
    table = table_of(given)
    design = designs.independent(table)
    theta = design.likelihood.estimate
    assert isinstance(theta, Fraction)
    answer = Answer(
        {"theta": theta, "variance": design.variance, "cliffs_delta": 2 * theta - 1},
        flags=_table_flags(table),
    )
    unit = _unit(len(table.row0))
    for name in answer.values:
        answer.allow(name, unit * (sum(1 / sum(row) for row in table) if name == "variance" else 1))
    if design.variance == 0:
        answer.flags |= {"degenerate", "separation" if theta in (0, 1) else "one-level"}
    return answer


def _ridge(
    table: TwoSampleTable, interval: Callable[[TwoSampleTable], Interval], name: str
) -> Range:
    """A limit's range as probability moves along a ridge, from one empty end level to the other."""
    first, last = table.occupied[0], table.occupied[-1] + 1
    parts = slice(None), slice(first, None), slice(None, last)
    limits = [
        float(getattr(interval(TwoSampleTable(*(row[p] for row in table))), name)) for p in parts
    ]
    return min(limits) - _SEARCHED, max(limits) + _SEARCHED


def _theta_interval(given: Input) -> Answer:
    table, method = table_of(given), given["method"]

    def interval(table: TwoSampleTable) -> Interval:
        return designs.independent(table).interval(method, exact(given["confidence"]))

    found, point = interval(table), _theta(given)
    answer = Answer(
        {"low": found.low, "high": found.high}, flags=point.flags | {method.replace("_", "-")}
    )
    low, high = point.ranges["variance"]
    # A variance near 0 passes the root of its error on to the limits.
    direct = 64 * (math.sqrt(high) - math.sqrt(max(low, 0))) + _unit(len(table.row0))
    for name in "low", "high":
        answer.allow(
            name, _SEARCHED if method in ("lrt", "score", "pseudo_score", "newcombe") else direct
        )
        if not found.unique and method != "lrt":
            answer.acceptable[name] = {"between": list(_ridge(table, interval, name))}
    if not found.unique:
        answer.flags.add("ridge")
    if not found.proved:
        answer.flags.add("not-proved")
    return answer


def _association(given: Input) -> Answer:
    counts, x = given["counts"], [*map(exact, given["values"])]
    weighted, ordinary = measures(counts, x), measures(counts, None)
    answer = Answer(
        {
            "weight_of_concordance": weighted.concordance,
            "weight_of_discordance": weighted.discordance,
            "tau_b_prime": weighted.tau.estimate,
            "tau_b_prime_variance": weighted.tau.variance,
            "gamma_prime": weighted.gamma.estimate,
            "gamma_prime_variance": weighted.gamma.variance,
            "tau_b": ordinary.tau.estimate,
            "gamma": ordinary.gamma.estimate,
        }
    )
    unit = _unit(len(counts) * len(x)) * float(max(map(abs, x)) / (x[-1] - x[0] or 1) + 1)
    for name in answer.values:
        answer.allow(
            name,
            unit * (float(weighted.concordance + weighted.discordance) if "weight" in name else 1),
        )
    if not isinstance(weighted.tau.estimate, SignedRoot):
        answer.flags |= {"one-level", "degenerate"}
    return answer


_ANSWERS: dict[Operation, Callable[[Input], Answer]] = {
    "isotonic": _isotonic,
    "stochastic_order": _stochastic_order,
    "scored_test": _scored_test,
    "extreme_scores": _extreme_scores,
    "theta": _theta,
    "theta_interval": _theta_interval,
    "association": _association,
}


def answer(operation: Operation, given: Input) -> Answer:
    return _ANSWERS[operation](given)
