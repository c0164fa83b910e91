"""SciPy's isotonic regression, t test, Mann-Whitney U and Kendall's tau-b."""

from typing import Any

import numpy as np
from protocol import serve, subjects
from scipy import optimize, stats


def answer(operation: str, given: Any) -> Any:
    if operation == "isotonic":
        weights = np.array(given["weights"], float)
        return {"fitted": optimize.isotonic_regression(given["values"], weights=weights).x}
    if operation == "scored_test":
        first, second = subjects(given["counts"], given["scores"])
        test = stats.ttest_ind(second, first)
        group = [0] * len(first) + [1] * len(second)
        r = stats.pearsonr(group, np.append(first, second)).statistic
        return {"r": r, "t": test.statistic, "p_t": test.pvalue}
    if operation == "theta":
        first, second = subjects(given["counts"])
        u = stats.mannwhitneyu(second, first, method="asymptotic").statistic
        return {"theta": u / (len(first) * len(second))}
    if operation == "association":
        rows = subjects(given["counts"])
        levels = np.repeat(range(len(rows)), [len(row) for row in rows])
        return {"tau_b": stats.kendalltau(levels, np.concatenate(rows)).statistic}
    return None


if __name__ == "__main__":
    serve(answer)
