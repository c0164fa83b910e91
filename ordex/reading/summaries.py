"""The labels that mark a row or column as a summary of the others."""

import re
from collections import Counter
from collections.abc import Sequence

from ordex.reading.options import quoted

_TOTAL = re.compile(
    r"((grand|row|col|column) )?(totals?|sum)|gesamt(ergebnis)?|summe|totale|totaal"
    r"|总计|合计|合計|итого"
)
_POSSIBLE_TOTAL = re.compile(r"\b(totals?|sum|all|n|overall|both|combined|tot|margin)\b")
_STATISTIC = re.compile(
    r"mean|average|avg|median|sd|s\.d\.|std?\.? ?dev\w*\.?|standard (deviation|error)|sem?"
    r"|variance|min(imum)?|max(imum)?|count|n"
)


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(text.casefold().rstrip(": ")) is not None


def may_be_total(text: str) -> bool:
    """`All` and `Total (n)`, but also `Total remission`: a total only if it adds up."""
    return _POSSIBLE_TOTAL.search(text.casefold()) is not None


def closing_summaries(labels: Sequence[str], notes: list[str]) -> int:
    """How many of the last subject rows are a spreadsheet's Total, Mean and the like.

    `labels` has each row's first word. One that other rows share is a value, not a summary.
    """
    times, rows = Counter(labels), 0
    for label in reversed(labels[1:]):
        word = label.casefold().rstrip(": ")
        if times[label] > 1 or not (is_total(word) or _STATISTIC.fullmatch(word)):
            break
        rows += 1
    if not rows or (rows == 1 and len(labels[-1]) == 1):  # a lone N may be "no"
        return 0
    notes.append(f"The row {quoted(labels[-rows])} and any below it were set aside as summaries.")
    return rows
