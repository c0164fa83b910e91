"""A plot before it has a figure, and the figures and files made from such plots."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from ordex.reports.text import printable

_WIDTH = 7.5
_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "legend.frameon": False,
    "text.parse_math": False,  # a label such as "$1000 to $2999" is not a formula
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "ordex",
}


class Panel(NamedTuple):
    """`draw` fills a matplotlib SubFigure `height` inches tall; `description` is its alt text."""

    name: str
    description: str
    height: float
    draw: Callable[[Any], None]


def wrapped(label: str, width: int, lines: int = 2) -> str:
    """A label in at most so many short lines. Its end, which often differs, is kept."""
    parts = textwrap.wrap(printable(label), width) or [""]
    if len(parts) > lines:
        head = parts[: lines - 1] or [parts[0][: width // 2]]
        tail = "\u2026" + " ".join(parts)[-(width if lines > 1 else width // 2) + 1 :]
        parts = [*head, tail] if lines > 1 else [head[0] + tail]
    return "\n".join(parts)


@contextmanager
def _style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # An SVG keeps its text, and the viewer's fonts have the scripts that matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def figure_of(panels: Sequence[Panel]) -> Figure:
    heights = [panel.height for panel in panels]
    with _style():
        figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
        parts: Any = figure.subfigures(len(panels), 1, squeeze=False, height_ratios=heights)
        for panel, (part,) in zip(panels, parts, strict=True):
            panel.draw(part)
    return figure


def image_of(figure: Figure, form: str) -> bytes:
    """SVG or PNG, the same bytes each time."""
    stream = io.BytesIO()
    with _style():
        figure.savefig(
            stream, format=form, dpi=150, metadata={"Date": None} if form == "svg" else None
        )
    return stream.getvalue()
