"""What an implementation would answer if it made a well-known mistake."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from ordex_reference.association.measures import measures
from ordex_reference.effect_size import designs, estimate, pivots
from ordex_reference.effect_size.restricted import IndependentProfile
from ordex_reference.numbers import Undefined
from ordex_reference.numbers.arithmetic import FLOAT
from ordex_reference.scoring.isotonic import isotonic_fit
from ordex_reference.scoring.statistics import Statistics, scored_correlation
from ordex_reference.solvers import rising_root
from ordex_reference.table import TwoSampleTable
from ordex_verification.golden.answers import Input, Operation, answer, exact, table_of

Guess: TypeAlias = Mapping[str, Any]  # the fields that the mistake changes
Guesses: TypeAlias = Iterator[Guess]


def plain(value: Any) -> Any:
    """An engine's value as floats, text or None."""
    if isinstance(value, str):
        return value
    if isinstance(value, Sequence):
        return [*map(plain, value)]
    return None if isinstance(value, Undefined) else float(value)


def _with(operation: Operation, given: Input, **changes: Any) -> Guess:
    return {
        name: plain(value) for name, value in answer(operation, {**given, **changes}).values.items()
    }


def _groups_swapped(operation: Operation, given: Input) -> Guesses:
    if "counts" in given:
        yield _with(operation, given, counts=given["counts"][::-1])


def _n_for_n_less_one(operation: Operation, given: Input) -> Guesses:
    if operation not in ("scored_test", "extreme_scores"):
        return
    right, total = _with(operation, given), table_of(given).total
    for endings, factor in (
        (("cmh",), total / (total - 1)),
        (("trend_z",), math.sqrt((total - 1) / total)),
        *((("t",), math.sqrt(n / max(total - 2, 1))) for n in (total, total - 1)),
    ):
        guess = {
            n: x and x * factor
            for n, x in right.items()
            if n.split("_", n[:3] in ("min", "max"))[-1] in endings
        }
        if guess.get("cmh") is not None:
            guess["p_cmh"] = math.erfc(math.sqrt(guess["cmh"] / 2))
        yield guess


def _scored(
    table: TwoSampleTable, end: str, scores: Sequence[Fraction], total: int
) -> dict[str, Any]:
    found = Statistics(scored_correlation(table, scores), total)
    return {f"{end}r": plain(found.r), f"{end}t": plain(found.t), f"{end}cmh": plain(found.cmh)}


def _unweighted_pooling(operation: Operation, given: Input) -> Guesses:
    if operation == "isotonic":
        yield _with(operation, given, weights=[1] * len(given["values"]))
    elif operation == "extreme_scores":
        table, right = table_of(given), _with(operation, given)
        guess: dict[str, Any] = {}
        sizes = table.level_totals
        for end, row, sign in ("min", table.row0, -1), ("max", table.row1, 1):
            shares = [Fraction(y, size or 1) for y, size in zip(row, sizes, strict=True)]
            fit = isotonic_fit(shares, [Fraction(bool(size)) for size in sizes]).fitted
            if sign * (right[f"{end}_r"] or 0) > 0 and fit[0] < fit[-1]:
                guess |= {
                    n: x
                    for n, x in _scored(table, f"{end}_", fit, table.total).items()
                    if "cmh" not in n
                }
        yield guess


def _ties_ignored(operation: Operation, given: Input) -> Guesses:
    if operation == "theta":
        table = table_of(given)
        sample, sizes = estimate.sample_moments(table), [sum(row) for row in table]
        wins = sample.theta - sample.ties / 2
        for theta in wins, wins + sample.ties, wins / (1 - sample.ties or 1):
            yield {"theta": float(theta)}
        yield {"variance": float(sample._replace(ties=0).variance(*sizes))}
    elif operation == "association":
        total, right = sum(map(sum, given["counts"])), answer(operation, given).values
        c, d, *_ = measures(given["counts"], None)
        yield {"tau_b": float(2 * (c - d) / max(total * (total - 1), 1))}
        yield {"tau_b": plain(right["gamma"])}


def _index_scores(operation: Operation, given: Input) -> Guesses:
    name = {"scored_test": "scores", "association": "values"}.get(operation)
    if name:
        yield _with(operation, given, **{name: range(1, len(given[name]) + 1)})


def _float_limits(rows: Sequence[Sequence[Fraction]], method: Any, z: float) -> Guess:
    """Wald and likelihood-based limits for counts that need not be whole."""
    sizes = [sum(row) for row in rows]
    sample = estimate.moments(*([y / n for y in row] for row, n in zip(rows, sizes, strict=True)))
    theta, variance = sample.theta, sample.variance(*sizes)
    if method == "wald":
        return {"low": theta - z * math.sqrt(variance), "high": theta + z * math.sqrt(variance)}

    def limit(rows: Any, phi: Fraction) -> float:
        floats: Any = [[*map(float, row)] for row in rows]
        profile = IndependentProfile(TwoSampleTable(*floats), (phi, variance))

        def excess(x: float) -> float:
            return (
                math.sqrt(
                    abs(profile.statistic(method, profile.fit(phi * math.exp(-x), FLOAT), FLOAT))
                )
                - z
            )

        return float(phi * math.exp(-rising_root(excess, 0.1, 0.05, 1e-10, -z)))

    return {"low": limit(rows[::-1], theta), "high": 1 - limit(rows, 1 - theta)}


def _zeros_adjusted(operation: Operation, given: Input) -> Guesses:
    """1/2 added to the empty cells, or to every cell. Doubling keeps the counts whole."""
    if operation in ("isotonic", "stochastic_order") or all(map(all, given["counts"])):
        return
    for everywhere in False, True:
        doubled = [[2 * y + (everywhere or not y) for y in row] for row in given["counts"]]
        halves, total = (
            [[Fraction(y, 2) for y in row] for row in doubled],
            sum(map(sum, doubled)) / 2,
        )
        if operation == "theta_interval":
            if given["method"] in ("wald", "lrt", "score", "pseudo_score"):
                z = float(pivots.two_sided_quantile(exact(given["confidence"])))
                yield _float_limits(halves, given["method"], z)
            continue
        found = _with(operation, given, counts=doubled)
        guess = {
            name: x
            for name, x in found.items()
            if name in ("theta", "tau_b_prime", "gamma_prime", "tau_b", "gamma")
        }
        for name, r in found.items():
            if name.endswith("_r") or name == "r":
                guess |= {name: r, name[:-1] + "t": r * math.sqrt((total - 2) / (1 - r * r))}
        if "r" in guess:
            guess |= {
                "cmh": (total - 1) * guess["r"] ** 2,
                "trend_z": -math.sqrt(total) * guess["r"],
            }
        yield guess


def _empty_levels_dropped(operation: Operation, given: Input) -> Guesses:
    if operation == "theta_interval" and 1 < len(kept := table_of(given).occupied) < len(
        given["counts"][0]
    ):
        yield _with(operation, given, counts=[[row[i] for i in kept] for row in given["counts"]])


def _another_interval(operation: Operation, given: Input) -> Guesses:
    if operation == "theta_interval":
        yield _with(operation, given, confidence=0.95)
        yield from (
            _with(operation, given, method=m) for m in designs.METHODS if m != given["method"]
        )


def _one_sided(operation: Operation, given: Input) -> Guesses:
    if operation == "scored_test":
        right = _with(operation, given)
        yield from ({name: right[name] and right[name] / 2} for name in ("p_t", "p_cmh"))


def _trend_sign(operation: Operation, given: Input) -> Guesses:
    if operation == "scored_test":
        right = _with(operation, given)
        yield {**right, "trend_z": right["trend_z"] and -right["trend_z"]}


KNOWN_FAULTS: dict[str, tuple[str, Callable[[Operation, Input], Guesses]]] = {
    "trend-sign": (
        "trend_z has the sign of r. It follows PROC FREQ, whose Z has the opposite sign.",
        _trend_sign,
    ),
    "groups-swapped": (
        "The groups are exchanged: r > 0 must mean that the second row lies higher.",
        _groups_swapped,
    ),
    "n-for-n-1": (
        "N, N - 1 and N - 2 are confused: trend Z has N, CMH N - 1, and t N - 2.",
        _n_for_n_less_one,
    ),
    "unweighted-pooling": (
        "Adjacent violators are pooled without their weights.",
        _unweighted_pooling,
    ),
    "ties-ignored": ("Tied pairs are dropped, or not counted as half.", _ties_ignored),
    "index-scores": ("1, 2, ..., k is used in place of the given scores or values.", _index_scores),
    "zeros-adjusted": ("1/2 is added to empty cells, or to every cell.", _zeros_adjusted),
    "empty-levels-dropped": (
        "Empty end levels are dropped, though the restricted fit uses them.",
        _empty_levels_dropped,
    ),
    "another-interval": (
        "The limits are those of another method, or of 95% confidence.",
        _another_interval,
    ),
    "one-sided": ("The p-value is one-sided.", _one_sided),
}
