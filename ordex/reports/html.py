"""Documents as HTML. Every label passes through Jinja's autoescape."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from ordex.reports.document import Document


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("ordex.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    return environment


def fragment(document: Document) -> str:
    """The report as a piece of a notebook's page."""
    return _environment().get_template("fragment.html").render(document=document)
