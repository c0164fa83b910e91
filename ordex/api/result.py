"""What every result can do: show itself as text, JSON, HTML and plots, and in a notebook."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, ClassVar

from ordex.api.arguments import choice
from ordex.version import __version__
from ordex_reference.errors import InputError
from ordex_reference.numbers.rounding import check_digits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ordex.plots.panels import Panel
    from ordex.reports.document import Document

JSON_DIGITS = 30
TEXT_DIGITS = 6


class Result:
    """`_view` names the module of `ordex.reports` that has the result's `data` and `document`, and
    the one of `ordex.plots`, if there is one, that has its `panels`.
    """

    _view: ClassVar[str]

    def to_dict(self, digits: int = JSON_DIGITS) -> dict[str, Any]:
        """What `--format json` prints, as plain Python values."""
        check_digits(digits)
        return {"schema": 1, **import_module(f"ordex.reports.{self._view}").data(self, digits)}

    def to_json(self, digits: int = JSON_DIGITS) -> str:
        import json

        return json.dumps(self.to_dict(digits), indent=2, allow_nan=False) + "\n"

    def to_text(self, digits: int = TEXT_DIGITS) -> str:
        from ordex.reports.text import render

        return render(self._document(digits))

    def to_html(self, digits: int = TEXT_DIGITS, provenance: Sequence[str] = ()) -> str:
        """A self-contained page: the conclusion, the plots, the evidence and the provenance."""
        from ordex.reports.document import Heading, Picture, Verbatim
        from ordex.reports.html import page

        document, pictures = self._document(digits), []
        for panel in self._panels():
            from ordex.plots.panels import figure_of, image_of

            pictures.append(Picture(panel.description, image_of(figure_of([panel]), "svg")))
        parts = [*pictures, *document.parts]
        if Heading("Provenance") not in parts:
            parts += [Heading("Provenance"), Verbatim([f"ordex {__version__}", *provenance])]
        return page(document._replace(parts=parts))

    def plot(self, kind: str | None = None) -> "Figure":
        """A matplotlib figure. For scores, `kind` picks `range` or `distributions`."""
        from ordex.plots.panels import figure_of

        panels = self._panels()
        if not panels:
            raise InputError("this result has no plot")
        if kind is not None:
            kind = choice(kind, "kind", list(dict.fromkeys(panel.name for panel in panels)))
        return figure_of([panel for panel in panels if kind in (None, panel.name)])

    def _panels(self) -> "list[Panel]":
        name = f"ordex.plots.{self._view}"
        return list(import_module(name).panels(self)) if find_spec(name) else []

    def _document(self, digits: int) -> "Document":
        check_digits(digits)
        document: Document = import_module(f"ordex.reports.{self._view}").document(self, digits)
        return document

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        from ordex.reports.html import fragment

        return fragment(self._document(TEXT_DIGITS))
