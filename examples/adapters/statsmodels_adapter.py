"""statsmodels' linear-by-linear test and Brunner-Munzel interval.

Its Table adds 1/2 to empty cells by default. Pass --defaults to leave that on.
"""

import sys
from typing import Any

import numpy as np
from protocol import serve, subjects
from statsmodels.stats.contingency_tables import Table
from statsmodels.stats.nonparametric import rank_compare_2indep, rank_compare_2ordinal


def answer(operation: str, given: Any) -> Any:
    if operation == "scored_test":
        table = Table(np.array(given["counts"], float), shift_zeros="--defaults" in sys.argv)
        test = table.test_ordinal_association(col_scores=np.array(given["scores"], float))
        return {"cmh": test.zscore**2, "p_cmh": test.pvalue}
    if operation == "theta":
        first, second = np.array(given["counts"], float)
        return {"theta": rank_compare_2ordinal(second, first).prob1}
    if operation == "theta_interval" and given["method"] == "brunner_munzel":
        first, second = subjects(given["counts"])
        low, high = rank_compare_2indep(second, first).conf_int(alpha=1 - given["confidence"])
        if np.isnan(low):
            raise ValueError("the degrees of freedom are 0/0")
        return {"low": low, "high": high}
    return None


if __name__ == "__main__":
    serve(answer)
