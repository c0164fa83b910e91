"""scikit-learn's isotonic regression and area under the ROC curve."""

from typing import Any

import numpy as np
from protocol import serve
from sklearn.isotonic import isotonic_regression
from sklearn.metrics import roc_auc_score


def answer(operation: str, given: Any) -> Any:
    if operation == "isotonic":
        values, weights = (np.array(given[name], float) for name in ("values", "weights"))
        return {"fitted": isotonic_regression(values, sample_weight=weights)}
    if operation == "theta":
        counts = np.array(given["counts"], float)
        group, level = np.nonzero(counts)
        return {"theta": roc_auc_score(group, level, sample_weight=counts[group, level])}
    return None


if __name__ == "__main__":
    serve(answer)
