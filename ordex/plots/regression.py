"""A forest plot of the strata's fitted thetas."""

from ordex.api.regression import RegressionResult
from ordex.plots.panels import Panel
from ordex.plots.theta import Tree, forest
from ordex.reports.numbers import percent

_MOST_STRATA = 60


def panels(result: RegressionResult) -> list[Panel]:
    strata = result.strata[:_MOST_STRATA]
    trees = [
        Tree(s.name, s.estimate, s.interval if result.stratum_intervals else None) for s in strata
    ]
    title = (
        "Fitted theta" + f", with {percent(result.confidence)} intervals" * result.stratum_intervals
    )
    return [
        forest(
            trees,
            title + f" (first {_MOST_STRATA} strata)" * (len(strata) < len(result.strata)),
            "theta",
            0.5,
        )
    ]
