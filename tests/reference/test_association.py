import json
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import ordex
from oracles import signed_square

MICE = np.array([[133, 107, 78, 54, 9], [30, 31, 40, 35, 27], [12, 18, 25, 33, 25]])
SIZES = [7, 8, 9, 10, 11]


def pair_sums(counts, x):
    """Concordance, discordance and the two sums of squares, over every pair of cells."""
    sums = [0] * 4
    for (a, b), (i, j) in combinations(product(range(len(counts)), range(len(x))), 2):
        n, gap, sign = counts[a][b] * counts[i][j], x[j] - x[b], (i > a) - (i < a)
        for k, score in enumerate(
            [max(gap * sign, 0), max(-gap * sign, 0), gap * gap, sign * sign]
        ):
            sums[k] += n * score
    return sums


def assert_equals_pair_sums(counts, x):
    result = ordex.association(counts, values=x)
    c, d, u, v = pair_sums(counts, [*map(Fraction, x)])
    assert (result.weight_of_concordance, result.weight_of_discordance) == (c, d)
    if u and v:
        assert signed_square(result.tau_b_prime.estimate) == (c - d) * abs(c - d) / (u * v)
        assert result.gamma_prime.estimate == (c - d) / (c + d)
    else:
        assert "the same" in result.tau_b_prime.estimate.reason


@given(st.data(), st.lists(st.fractions(-5, 5, max_denominator=4), min_size=1, max_size=5))
def test_the_measures_equal_sums_over_all_pairs(data, x):
    row = st.lists(st.integers(0, 6), min_size=len(x), max_size=len(x))
    assert_equals_pair_sums(data.draw(st.lists(row, min_size=1, max_size=4).filter(np.any)), x)


def test_real_tables(shared):
    for table in json.loads(shared("other-tables.json").read_text())["ordinal_by_interval"]:
        assert_equals_pair_sums(np.transpose(table["counts"]).tolist(), table["values"])


def test_the_mice():
    result = ordex.association(MICE, values=SIZES)
    assert result.tau_b_prime.estimate.decimal(12) == "0.348071227262"
    assert result.gamma_prime.estimate == Fraction(52422, 97955)
    rows, columns = (np.repeat(index.ravel(), MICE.ravel()) for index in np.indices(MICE.shape))
    assert float(result.tau_b.estimate) == pytest.approx(stats.kendalltau(rows, columns).statistic)


def test_the_variances_are_the_delta_methods_by_sympy():
    counts, x = np.array([[3, 1, 0], [2, 2, 5], [1, 4, 2]]), [0, 1, 5]
    p = sympy.symarray("p", counts.shape)
    c, d, u, v = pair_sums(p, x)
    result, n = ordex.association(counts, values=x), int(counts.sum())
    at = {symbol: sympy.Rational(y, n) for symbol, y in zip(p.flat, counts.flat, strict=True)}

    def spread(cells, formula):
        share = sum(at[s] for s in cells)
        slopes = {s: sympy.diff(formula, s).subs(at) for s in cells}
        mean = sum(at[s] * slopes[s] for s in cells) / share
        return sum(at[s] * (slopes[s] - mean) ** 2 for s in cells) / n

    for measure, formula in (
        (result.tau_b_prime, (c - d) / sympy.sqrt(u * v)),
        (result.gamma_prime, (c - d) / (c + d)),
    ):
        for sampling, samples in ("full", [p.ravel()]), ("fixed_rows", p), ("fixed_columns", p.T):
            expected = sum(spread(cells, formula) for cells in samples)
            assert sympy.expand(expected - measure.variance_under(sampling)) == 0


@pytest.mark.parametrize("sampling", ["full", "fixed_columns"])
def test_the_variances_agree_with_a_simulation(sampling):
    rng, runs = np.random.default_rng(0), 40_000
    if sampling == "full":
        samples = rng.multinomial(MICE.sum(), MICE.ravel() / MICE.sum(), runs).T.reshape(3, 5, runs)
    else:
        samples = rng.multinomial(MICE.sum(0), (MICE / MICE.sum(0)).T, (runs, 5)).T
    c, d, u, v = pair_sums(samples, SIZES)
    result = ordex.association(MICE, values=SIZES)
    ours = [float(m.variance_under(sampling)) for m in (result.tau_b_prime, result.gamma_prime)]
    # A variance from 40,000 runs has a relative standard error of 0.7%.
    assert ours == pytest.approx(
        [np.var((c - d) / np.sqrt(u * v)), np.var((c - d) / (c + d))], rel=0.025
    )


@pytest.mark.parametrize("values", [[SIZES], [[0, 0, 1, 1, 3], [0, 2, 0, 5, 1]]])
def test_with_two_rows_beta_is_the_weighted_least_squares_slope(values):
    low, high = MICE[0], MICE[1]
    root = (1 / low + 1 / high) ** -0.5
    design = np.column_stack([np.ones(5), *values]) * root[:, None]
    slope, (residual,), *_ = np.linalg.lstsq(design, np.log(high / low) * root)
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    result = ordex.association(MICE[:2], values=values)
    for model in result.model, result.stable_model:
        ours = [*map(float, (*model.beta, *model.standard_errors, model.lack_of_fit))]
        assert ours == pytest.approx([*slope[1:], *errors[1:], residual], rel=1e-10)
        assert (model.rank, model.df) == (4, 4 - len(values))


def test_the_papers_estimate_agrees_with_numpys_pseudo_inverse():
    pairs = list(combinations(range(5), 2))

    def logits(n):
        return np.array(
            [
                np.log(
                    np.triu(np.outer(n[:, b], n[:, c]), 1).sum()
                    / np.tril(np.outer(n[:, b], n[:, c]), -1).sum()
                )
                for b, c in pairs
            ]
        )

    slopes = np.array(
        [logits(MICE + 1e-30j * unit.reshape(3, 5)).imag * 1e30 for unit in np.eye(15)]
    ).T
    weight = np.linalg.pinv(slopes * MICE.ravel() @ slopes.T, rcond=1e-13)
    design = np.array([[c - b, (c - b) ** 2] for b, c in pairs])
    beta = np.linalg.solve(design.T @ weight @ design, design.T @ weight @ logits(MICE))
    model = ordex.association(MICE, values=SIZES, degree=2).model
    assert [*map(float, model.beta)] == pytest.approx(beta, rel=1e-6)


def test_pairs_without_discordance_are_left_out_and_mentioned():
    result = ordex.association("5 3 0 / 2 4 6", values=[0, 1, 2])
    assert [pair.used for pair in result.model.pairs] == [True, False, False]
    assert float(result.model.beta[0]) == pytest.approx(np.log(5 * 4 / (2 * 3)))
    assert "leaves out 2 pairs" in " ".join(str(result).split())
    assert "no pair" in ordex.association("5 0 / 0 6", values=[0, 1]).model.reason
    assert "cannot tell" in ordex.association("5 1 / 2 6", values=[0, 1], degree=2).model.reason
