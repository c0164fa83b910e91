"""Proofs about r, t, CMH and the extreme scorings. Quotients are compared by cross-multiplying."""

from types import SimpleNamespace
from typing import Any

import sympy

from ordex_macros import cor
from ordex_macros.sas import Array
from ordex_reference.scoring import cuts, extremes, statistics, usual
from ordex_reference.solvers import dot
from ordex_reference.table import TwoSampleTable
from ordex_verification.proofs.statement import Equations, Statements, unknowns

STATEMENTS = Statements()
_KSW = "Kimeldorf, Sampson and Whitaker (1992)"
_LEVELS = range(2, 7)
_EACH_K = "each k from 2 to 6; all counts and scores"


def _squares(scores: list[Any]) -> list[Any]:
    return [x * x for x in scores]


def _totals(row0: list[Any], row1: list[Any]) -> list[Any]:
    return TwoSampleTable(row0, row1).level_totals


@STATEMENTS.add(f"{_KSW}, equation (2.2)", _EACH_K)
def t_from_r() -> Equations:
    """The pooled two-sample t has the sign of r, and its square is (N - 2) r^2 / (1 - r^2)."""
    for k in _LEVELS:
        row0, row1, x = unknowns(k, k, k)
        m, n, sum0, sum1 = sum(row0), sum(row1), dot(row0, x), dot(row1, x)
        c, v = statistics.correlation_terms(row0, row1, x)
        top, bottom = statistics.t_squared_terms(c * c, v, m + n)
        within = m * n * dot(_totals(row0, row1), _squares(x)) - n * sum0**2 - m * sum1**2
        yield c, m * sum1 - n * sum0  # m n times the difference of the means
        yield top, (m + n - 2) * c * c
        yield bottom, (m + n) * within  # `within` is m n times the within-group sum of squares


@STATEMENTS.add(f"{_KSW}, equation (2.1)", _EACH_K)
def cmh_from_r() -> Equations:
    """(N - 1) r^2 is Mantel's statistic: group 1's score total, standardised over permutations."""
    for k in _LEVELS:
        row0, row1, x = unknowns(k, k, k)
        sizes, m, n = _totals(row0, row1), sum(row0), sum(row1)
        c, v = statistics.correlation_terms(row0, row1, x)
        top, bottom = statistics.cmh_terms(c * c, v, m + n)
        deviation = (m + n) * dot(row1, x) - n * dot(sizes, x)  # N (T - E T)
        pairs = sum(sizes[i] * sizes[j] * (x[i] - x[j]) ** 2 for i in range(k) for j in range(i))
        yield top, (m + n - 1) * deviation**2
        yield bottom, m * n * pairs  # N^2 (N - 1) var T


@STATEMENTS.add(f"{_KSW}, section 2", "all k; all N > 2 and |r| < 1")
def monotone_in_r() -> Equations:
    """t rises with r everywhere. CMH rises with r where r > 0, and falls where r < 0."""
    u, spare = sympy.symbols("u spare", positive=True)
    r, total = sympy.Symbol("r"), 2 + spare
    for terms in statistics.t_squared_terms, statistics.cmh_terms:
        top, bottom = terms(r * r, 1, total)
        for sign in 1, -1:  # t is sign(r) times the root of its square, so it rises on both sides
            slope = sympy.diff(top / bottom, r).subs(r, sign * u / (1 + u))
            yield sympy.factor(sign * slope).is_positive, True


@STATEMENTS.add(f"{_KSW}, section 3", _EACH_K)
def location_and_scale() -> Equations:
    """Replacing the scores x by a x + b, with a > 0, leaves r unchanged."""
    for k in _LEVELS:
        row0, row1, x, (a, b) = unknowns(k, k, k, 2)
        c, v = statistics.correlation_terms(row0, row1, x)
        yield statistics.correlation_terms(row0, row1, [a * s + b for s in x]), (a * c, a * a * v)


@STATEMENTS.add("Whitaker and Whitaker (1996), %cor", "each k from 2 to 4; all counts and scores")
def macro_cor() -> Equations:
    """In exact arithmetic, the ported %cor gives the engine's r, t and CMH."""
    for k in range(2, 5):
        row0, row1, x = (sympy.symbols(f"{name}:{k}", positive=True) for name in "mnx")
        roots: dict[Any, Any] = {}

        def sqrt(value: Any, roots: dict[Any, Any] = roots) -> Any:
            roots[root := sympy.Dummy(positive=True)] = value
            return root

        step: Any = SimpleNamespace(sqrt=sqrt, divide=lambda a, b: a / b)
        results: Any = cor.as_listed(step, *(Array("", row) for row in (row0, row1, x)))
        r, t, cmh = results
        c, v = statistics.correlation_terms(row0, row1, x)
        total, plain = sum(row0) + sum(row1), {root**2: value for root, value in roots.items()}
        yield (r * r).xreplace(plain | {1 / a: 1 / b for a, b in plain.items()}), c * c / v
        yield r.subs(dict.fromkeys(roots, 1)) * sum(row0) * sum(row1), c  # so the signs agree
        yield cmh, statistics.cmh_terms(r * r, 1, total)[0]
        *_, under_top, under_bottom = roots
        yield t, under_top * r / under_bottom
        top, bottom = statistics.t_squared_terms(r * r, 1, total)
        yield roots[under_top] * r * r, top
        yield roots[under_bottom], bottom


@STATEMENTS.add(f"{_KSW}, section 2", "each k from 2 to 6; all counts and cuts")
def dichotomy() -> Equations:
    """A cut's CMH is (N - 1) / N times the 2 x 2 table's chi-square; the cut search has its r."""
    for k in _LEVELS:
        row0, row1 = unknowns(k, k)
        m, n = sum(row0), sum(row1)
        for j, excess, spread in cuts.proper_cuts(TwoSampleTable(row0, row1), m, n):
            c, v = statistics.correlation_terms(row0, row1, [int(i >= j) for i in range(k)])
            a, b, d, e = sum(row0[:j]), sum(row0[j:]), sum(row1[:j]), sum(row1[j:])
            chi_square = (m + n) * (a * e - b * d) ** 2, m * n * (a + d) * (b + e)
            top, bottom = statistics.cmh_terms(c * c, v, m + n)
            yield (top * (m + n), bottom), ((m + n - 1) * chi_square[0], chi_square[1])
            yield (excess, m * n * spread), (c, v)


@STATEMENTS.add(f"{_KSW}, section 2", "each k from 2 to 6; all counts")
def midranks() -> Equations:
    """With midranks, CMH is the square of the tie-corrected Wilcoxon statistic."""
    for k in _LEVELS:
        row0, row1 = unknowns(k, k)
        sizes, m, n = _totals(row0, row1), sum(row0), sum(row1)
        c, v = statistics.correlation_terms(row0, row1, usual.doubled_midranks(sizes))
        twice_u = sum(
            row0[i] * row1[j] * (2 if i < j else 1) for j in range(k) for i in range(j + 1)
        )
        # var U = m n (N^3 - N - sum(t^3 - t)) / (12 N (N - 1)), and z^2 = (N - 1) c^2 / v.
        yield c, (m + n) * (twice_u - m * n)
        yield 3 * v, m * n * (m + n) * ((m + n) ** 3 - (m + n) - sum(t**3 - t for t in sizes))


@STATEMENTS.add(f"{_KSW}, equations (A.1) to (A.3)", "each k from 2 to 4; all counts and scores")
def least_squares() -> Equations:
    """r^2 is 1 less the regression's mean squared error over var(U) (A.1). That error is a constant
    plus the weighted distance from group 1's shares (A.2, A.3), at which the engine's r^2 is right.
    """
    for k in range(2, 5):
        sizes, shares, x = unknowns(k, k, k)
        row1 = [w * y for w, y in zip(sizes, shares, strict=True)]
        row0 = [w - y for w, y in zip(sizes, row1, strict=True)]
        m, n, total = sum(row0), sum(row1), sum(sizes)
        error = dot(row0, _squares(x)) + dot(row1, [(1 - g) ** 2 for g in x])
        yield (
            error,
            dot(sizes, [(y - g) ** 2 + y * (1 - y) for y, g in zip(shares, x, strict=True)]),
        )
        c, v = statistics.correlation_terms(row0, row1, shares)
        top, bottom = extremes.explained_terms(dot(row1, shares), 1, n, total)
        yield (c, v), (top, bottom * top)  # so c^2 / v is top / bottom
    for k in range(2, 5):
        row0, row1, x = unknowns(k, k, k)
        sizes, m, n = _totals(row0, row1), sum(row0), sum(row1)
        c, v = statistics.correlation_terms(row0, row1, x)
        centred = [(m + n) * g - dot(sizes, x) for g in x]
        spread = v.exquo(m * n)
        # The regression of U on x is n / N + c centred / (N spread); here, times N spread.
        fit = [n * spread + c * g for g in centred]
        error = dot(row0, _squares(fit)) + dot(row1, [((m + n) * spread - g) ** 2 for g in fit])
        yield error, (m + n) * spread * (v - c * c)


@STATEMENTS.add(f"{_KSW}, section 3", _EACH_K)
def sum_over_cuts() -> Equations:
    """The covariance is the sum of each gap in the scores times its cut's excess. Gaps are free and
    non-negative, so r >= 0 for every scoring exactly when group 1 is stochastically greater.
    """
    for k in _LEVELS:
        row0, row1, x = unknowns(k, k, k)
        m, n = sum(row0), sum(row1)
        found = cuts.proper_cuts(TwoSampleTable(row0, row1), m, n)
        covariance = statistics.correlation_terms(row0, row1, x)[0]
        yield covariance, sum((x[j] - x[j - 1]) * excess for j, excess, _ in found)
        for j, excess, _ in found:
            yield excess, m * sum(row1[j:]) - n * sum(row0[j:])  # m n times the gap in (3.3)
