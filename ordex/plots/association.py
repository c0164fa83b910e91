"""A forest plot of the measures of association."""

from ordex.api.association import AssociationResult
from ordex.plots.panels import Panel, wrapped
from ordex.plots.theta import Tree, forest
from ordex.reports.association import MEASURE_NAMES
from ordex.reports.numbers import percent


def panels(result: AssociationResult) -> list[Panel]:
    measures = {label: getattr(result, name) for name, label in MEASURE_NAMES.items()}
    trees = [
        Tree(label, m.estimate, result.interval(m), label.endswith("'"))
        for label, m in measures.items()
    ]
    axis = f"association with {wrapped(result.table.predictors[0], 40, 1)}"
    return [forest(trees, f"Estimates, with {percent(result.confidence)} intervals", axis, 0)]
