"""Makes a failing input smaller for as long as it still fails."""

from collections.abc import Callable, Iterator
from typing import Any

from ordex_verification.golden.answers import Input

_PER_LEVEL = ("scores", "values", "weights")
_MOST_TRIES = 200


def _without(given: Input, start: int, stop: int) -> dict[str, Any]:
    smaller = dict(given)
    for name in given.keys() & _PER_LEVEL:
        smaller[name] = given[name][:start] + given[name][stop:]
    if "counts" in given:
        smaller["counts"] = [row[:start] + row[stop:] for row in given["counts"]]
    return smaller


def _simpler(given: Input) -> Iterator[Input]:
    """Fewer levels, then smaller counts or weights, then plainer numbers."""
    rows = given.get("counts") or [given["weights"]]
    k, least = len(rows[0]), 0 if "counts" in given else 1

    def with_rows(new: list[list[int]]) -> Input:
        return {**given, "counts": new} if "counts" in given else {**given, "weights": new[0]}

    for size in dict.fromkeys((k // 2, 1)):
        if k - size >= 2:
            yield from (_without(given, start, start + size) for start in range(0, k, size))
    if len(rows) > 2:
        yield from (with_rows(rows[:i] + rows[i + 1 :]) for i in range(len(rows)))
    for divisor in max(map(max, rows)) // 9 + 1, 2:
        yield with_rows([[-(-y // divisor) for y in row] for row in rows])
    for i, row in enumerate(rows):
        for j, y in enumerate(row):
            for less in dict.fromkeys(x for x in (least, 1, y // 2, y - 1) if least <= x < y):
                yield with_rows([*rows[:i], [*row[:j], less, *row[j + 1 :]], *rows[i + 1 :]])
    for name in given.keys() & {"scores", "values"}:
        ranks = [sorted(set(given[name])).index(x) for x in given[name]]
        if ranks != given[name]:
            yield {**given, name: ranks}


def shrink(given: Input, still_fails: Callable[[Input], bool]) -> Input:
    tries, improved = 0, True
    while improved:
        improved = False
        for candidate in _simpler(given):
            if candidate != given and all(map(any, candidate.get("counts", ()))):
                if (tries := tries + 1) > _MOST_TRIES:
                    return given
                if improved := still_fails(candidate):
                    given = candidate
                    break
    return given
