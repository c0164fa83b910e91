"""Views of an analysis repeated by stratum."""

from typing import Any

from ordex.api.strata import Strata
from ordex.reports.document import Document


def data(result: Strata[Any], digits: int) -> dict[str, Any]:
    return {
        "by": result.by,
        "strata": [
            {"value": s.value, **(s.result.to_dict(digits) if s.result else {"error": s.error})}
            for s in result.strata
        ],
    }


def document(result: Strata[Any], digits: int) -> Document:
    parts = []
    for stratum in result.strata:
        name = f"{result.by} = {stratum.value}"
        if stratum.result is None:
            parts.append(Document(name, f"Not analysed: {stratum.error}.", []))
        else:
            own = stratum.result._document(digits)
            parts.append(own._replace(title=f"{name}: {own.title}"))
    skipped = sum(stratum.result is None for stratum in result.strata)
    warning = f" {skipped} of {len(parts)} could not be analysed." if skipped else ""
    conclusion = f"Each value is analysed alone, with no allowance for multiple tests.{warning}"
    return Document(f"Results by {result.by}", conclusion, parts)
