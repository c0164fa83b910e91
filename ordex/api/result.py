"""What every result can do: show itself as text, as JSON and in a notebook."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from ordex_reference.numbers.rounding import check_digits

if TYPE_CHECKING:
    from ordex.reports.document import Document

JSON_DIGITS = 30
TEXT_DIGITS = 6


class Result:
    """`_view` names the module of `ordex.reports` that has the result's `data` and `document`."""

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
