"""Proofs about theta, its variances and its restricted fits."""

from itertools import accumulate, product
from typing import Any

import sympy

from ordex_reference.effect_size import cumulative_logit, estimate, paired, shooting
from ordex_reference.solvers import dot
from ordex_verification.proofs.statement import Equations, Statements, distribution, unknowns

STATEMENTS = Statements()
_RA = "Ryu and Agresti (2008)"


def _a(i: int, j: int) -> Any:
    """The matrix A."""
    return sympy.QQ((i < j) + (i <= j), 2)


def _two_distributions(c: int) -> list[list[Any]]:
    return [distribution(free) for free in unknowns(c - 1, c - 1)]


def _expressions(name: str, size: int) -> list[Any]:
    return list(sympy.symbols(f"{name}:{size}", positive=True))


@STATEMENTS.add(f"{_RA}, section 2", "each c from 2 to 8; all probabilities")
def theta_symmetry() -> Equations:
    """Theta is pi' A lambda. Exchanging the groups or reversing the levels gives 1 - theta, and for
    two levels it is (1 + pi_1 - lambda_1) / 2.
    """
    for c in range(2, 9):
        pi, lam = _two_distributions(c)
        theta = estimate.theta_of(pi, lam)
        yield theta, sum(pi[i] * lam[j] * _a(i, j) for i in range(c) for j in range(c))
        yield estimate.theta_of(lam, pi), 1 - theta
        yield estimate.theta_of(pi[::-1], lam[::-1]), 1 - theta
        if c == 2:
            yield theta, (1 + pi[0] - lam[0]) / 2


@STATEMENTS.add(f"{_RA}, equation (5)", "each c from 2 to 8; all probabilities")
def theta_from_cumulatives() -> Equations:
    """Equation (5) gives theta from the cumulative probabilities."""
    for c in range(2, 9):
        rows = _two_distributions(c)
        gammas = (list(accumulate(row))[:-1] for row in rows)
        yield cumulative_logit.theta_from_cumulatives(*gammas), estimate.theta_of(*rows)


@STATEMENTS.add(f"{_RA}, equation (3)", "each c from 2 to 5; all probabilities and sample sizes")
def theta_variance() -> Equations:
    """Equation (3) is the exact variance of the estimate under two multinomial samples."""
    for c in range(2, 6):
        first, second, (m, n) = unknowns(c - 1, c - 1, 2)
        pi, lam, levels = distribution(first), distribution(second), range(c)
        # E y_i y_j = n (n - 1) p_i p_j, plus n p_i where i = j.
        left, right = (
            [[size * p[i] * ((size - 1) * p[j] + int(i == j)) for j in levels] for i in levels]
            for p, size in ((pi, m), (lam, n))
        )
        square: Any = sum(
            left[i][k] * right[j][h] * (_a(i, j) * _a(k, h))
            for i, j, k, h in product(levels, repeat=4)
        )
        moments = estimate.Moments(*(x.as_expr() for x in estimate.moments(pi, lam)))
        variance = moments.variance(m.as_expr(), n.as_expr())
        yield variance, square.as_expr() / (m * n).as_expr() ** 2 - moments.theta**2


@STATEMENTS.add(f"{_RA}, section 7.1", "c = 2 and 3; all probabilities and sample sizes")
def matched_pairs() -> Equations:
    """Theta of the margins is the quadratic form pi' R pi, and the engine's variance is (7)."""
    for c in 2, 3:
        (free,) = unknowns(c * c - 1)
        p, cells = distribution(free), list(product(range(c), repeat=2))
        table, size = [p[i * c : i * c + c] for i in range(c)], range(c * c)
        form = [[_a(i, h) + _a(k, j) for k, h in cells] for i, j in cells]  # R + R'
        slope = [dot(p, row) for row in form]
        yield 2 * paired.paired_theta(table), dot(p, slope)
        times_sigma = [[p[v] * form[u][v] - slope[u] * p[v] for v in size] for u in size]
        trace = sum(times_sigma[u][v] * times_sigma[v][u] for u in size for v in size)
        linear = dot(p, [s * s for s in slope]) - dot(p, slope) ** 2
        for n in 1, 2:  # both sides are a / n + b / n^2, which two sizes determine
            yield paired.paired_variance(table, n), trace / (2 * n * n) + linear / n


@STATEMENTS.add(f"{_RA}, section 3.5", "each c from 2 to 6; all counts and probabilities")
def stationarity() -> Equations:
    """The restricted fit's equations say that the Lagrangian's derivative in each cell is 0."""
    for c in range(2, 7):
        pi, lam, y1, y2 = (_expressions(name, c) for name in ("p", "q", "y", "z"))
        mu, theta, n1, n2 = sympy.symbols("mu theta n1 n2")
        likelihood = dot(y1 + y2, [*map(sympy.log, pi + lam)])
        # The multipliers of the two sums follow from adding up the equations.
        sums = (n1 + mu * theta) * (sum(pi) - 1) + (n2 + mu * theta) * (sum(lam) - 1)
        lagrangian = likelihood + mu * (estimate.theta_of(pi, lam) - theta) - sums
        first, second = shooting.brackets(pi, lam, n1, n2, mu, theta)
        for p, y, bracket in zip(pi + lam, y1 + y2, first + second, strict=True):
            yield p * sympy.diff(lagrangian, p), y - p * bracket


@STATEMENTS.add("ordex's restricted fit", "all c; all counts")
def one_level() -> Equations:
    """The closed forms for a level recover the probabilities that satisfy its two equations."""
    pi, lam, d1, d2, g = sympy.symbols("pi lam d1 d2 g", positive=True)
    y1, y2, p, q = pi * d1, lam * d2, d1 - g * lam, d2 + g * pi  # d1 and d2 are the brackets
    root = shooting.level_root(y1, y2, p, q, g, lambda square: sympy.sqrt(sympy.factor(square)))
    for value, (_, a, b, c, d) in zip(
        (pi, lam), shooting.level_forms(y1, y2, p, q, g, root), strict=True
    ):
        yield from ((a / b, value), (c / d, value))
    yield from zip(shooting.first_enters(y2, p.subs(d1, 0), q, g), (pi, lam), strict=True)
    yield from zip(shooting.second_enters(y1, p, q.subs(d2, 0), g), (pi, lam), strict=True)


@STATEMENTS.add("ordex's restricted fit", "each c from 2 to 6; all counts")
def one_equation() -> Equations:
    """If a pass's second row sums to 1, so does its first, and theta is the one asked for."""
    for c in range(2, 7):
        pi, free, (mu, theta, n1, n2) = unknowns(c, c - 1, 4)
        lam = distribution(free)
        first, second = shooting.brackets(pi, lam, n1, n2, mu, theta)
        # Each row's equations add up to its total, so both left sides are 0.
        surplus1, surplus2 = dot(pi, first) - n1, dot(lam, second) - n2
        yield surplus1 - surplus2, (sum(pi) - 1) * (n1 + mu * theta)
        yield surplus2, mu * (theta - estimate.theta_of(pi, lam))


@STATEMENTS.add(f"{_RA}, section 4", "each c from 2 to 4; all counts and parameters")
def model_derivatives() -> Equations:
    """The model's score, its gradient d of theta and its information B are the true derivatives."""
    for c in range(2, 5):
        gammas = [_expressions(name, c - 1) for name in "gh"]
        counts, sizes = [_expressions(name, c) for name in "yz"], _expressions("n", 2)

        def gradient(f: Any, gammas: list[list[Any]] = gammas) -> list[Any]:
            # A logistic cumulative probability g has slope g (1 - g) in its logit.
            first, second = ([sympy.diff(f, g) * g * (1 - g) for g in row] for row in gammas)
            return [*(a + b for a, b in zip(first, second, strict=True)), -sum(second)]

        rows = [cumulative_logit.cells(row) for row in gammas]
        likelihood = sum(dot(y, [*map(sympy.log, p)]) for y, p in zip(counts, rows, strict=True))
        yield from zip(
            cumulative_logit.score_vector(gammas, counts), gradient(likelihood), strict=True
        )
        yield from zip(
            cumulative_logit.theta_gradient(gammas), gradient(estimate.theta_of(*rows)), strict=True
        )
        slopes = [(n / p, gradient(p)) for n, row in zip(sizes, rows, strict=True) for p in row]
        for i, row in enumerate(cumulative_logit.information(gammas, sizes)):
            yield from ((x, sum(w * s[i] * s[j] for w, s in slopes)) for j, x in enumerate(row))
