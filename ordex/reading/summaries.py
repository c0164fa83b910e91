"""The labels that mark a row or column as a summary of the others."""

import re
from collections.abc import Sequence

from ordex.reading.cells import is_missing
from ordex.reading.options import quoted
from ordex_reference.errors import InputError

_TOTAL = re.compile(
    r"((grand|row|col|column) )?(totals?|sum)|gesamt(ergebnis)?|summe|totale|totaal"
    r"|总计|合计|合計|итого"
)
_POSSIBLE_TOTAL = re.compile(r"\b(totals?|sum|all|n|overall|both|combined|tot|margin)\b")
_STATISTIC = re.compile(
    r"(mean|median)( \w+)?|std?\.? ?dev\w*\.?|standard (deviation|error)|variance|p[- ]value"
    r"|mittelwert|moyenne|promedio"
)
# These are also names, codes and levels: Max, South Dakota, stable disease.
_POSSIBLE_STATISTIC = re.compile(
    r"average|avg|sd|s\.d\.|sem?|min(imum)?|max(imum)?|count|n|mode|range|iqr"
)


def _word(text: str) -> str:
    return text.casefold().rstrip(": ")


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(_word(text)) is not None


def may_be_total(text: str) -> bool:
    """`All` and `Total (n)`, but also `Total remission`: a total only if it adds up."""
    return _POSSIBLE_TOTAL.search(text.casefold()) is not None


def is_statistic(text: str) -> bool:
    return _STATISTIC.fullmatch(_word(text)) is not None


def _is_summary(text: str) -> bool:
    return is_total(text) or is_statistic(text)


def _may_be_summary(text: str) -> bool:
    return _is_summary(text) or _POSSIBLE_STATISTIC.fullmatch(_word(text)) is not None


def _closing_block(labels: Sequence[str]) -> tuple[int, bool]:
    """Where the rows that may be summaries start, and whether they surely are."""
    ids = [label for label in labels if label and not is_missing(label)]
    ids = ids[: next((i for i, label in enumerate(ids) if _may_be_summary(label)), len(ids))]
    early = ids[: (len(ids) + 1) // 2]
    # Such as 17 or S-017, but not a measurement such as 1.7.
    numbered = bool(early) and all(re.fullmatch(r"[^.,]*\d[^.,]*", label) for label in early)
    shapes = {re.sub(r"\d+", "0", label) for label in early}

    def stands_out(label: str) -> bool:
        marker = label and is_missing(label)
        unlike = numbered and not marker and re.sub(r"\d+", "0", label) not in shapes
        return unlike or _may_be_summary(label)

    start = len(labels)
    while start > 1 and stands_out(labels[start - 1]):
        start -= 1
    above = set(labels[:start])
    for i in range(start, len(labels)):
        if _may_be_summary(labels[i]) and (numbered or labels[i] not in above):
            return i, numbered or _is_summary(labels[i])
    worded = (i for i in range(start, len(labels)) if not re.search(r"\d", labels[i]))
    doubtful = next(worded, len(labels)) if numbered and len(set(ids)) == len(ids) else len(labels)
    return doubtful, False


def closing_summaries(labels: Sequence[str], stated: bool | None, notes: list[str]) -> int:
    """How many of the last subject rows are a spreadsheet's Total, Mean and the like.

    `labels` has each row's first word, and `stated` is --totals or --no-totals.
    """
    if stated is False:
        return 0
    start, sure = _closing_block(labels)
    block = labels[start:]
    others = [label for label in labels[:start] if label and not _may_be_summary(label)]
    inner = [*filter(_is_summary, labels[:start])]
    if inner and len(set(others)) == len(others) > len(inner):
        raise InputError(
            f"a row labelled {quoted(inner[0])} lies among the subjects; delete the rows of "
            "summaries, or use --no-totals if it is a subject"
        )
    if not block:
        if stated:
            raise InputError("--totals was given, but no closing row is labelled as a summary")
        return 0
    rows = f"{quoted(block[0]) if block[0] else 'with no label'} and any below it"
    if sure or stated:
        notes.append(f"The closing row {rows} were set aside as summaries; --no-totals keeps them.")
        return len(block)
    if len(set(block)) == 1 and _may_be_summary(block[0]):
        notes.append(f"The row {quoted(block[0])} was read as a subject; --totals sets it aside.")
        return 0
    raise InputError(
        f"the closing row {rows} could be summaries or subjects; say which with --totals or "
        "--no-totals"
    )
