"""Each stratum's plots, one below another."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ordex.api.strata import Strata
from ordex.plots.panels import Panel, wrapped

MOST_STRATA = 12


def _titled(title: str, draw: Callable[[Any], None], figure: Any) -> None:
    figure.suptitle(wrapped(title, 80, 1), fontweight="bold")
    draw(figure)


def panels(result: Strata[Any]) -> list[Panel]:
    """Of the first dozen strata that have a result."""
    analysed = [(f"{result.by} = {s.value}", s.result) for s in result.strata if s.result]
    return [
        Panel(p.name, f"{title}. {p.description}", p.height + 0.3, partial(_titled, title, p.draw))
        for title, own in analysed[:MOST_STRATA]
        for p in own._panels()
    ]
