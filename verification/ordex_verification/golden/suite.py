"""Which inputs make up the standard suite, and which a table gives rise to."""

import tomllib
from collections.abc import Collection, Iterator, Sequence
from importlib.resources import files
from itertools import accumulate, product
from typing import Any, NamedTuple

from ordex_macros.catalogue import CATALOGUE
from ordex_macros.data_step import witness_tables
from ordex_reference.effect_size.designs import METHODS
from ordex_verification.golden.answers import Input, Operation
from ordex_verification.golden.families import Draws, hard_tables
from ordex_verification.golden.vectors import Vector, make_vector
from ordex_verification.published.tables import SCORING_TABLES, THETA_TABLES
from ordex_verification.small_tables import shapes, tables_of

_EACH_FAMILY = 6
# Their limits are too near the estimate, or too slow for a general optimiser, to test anything.
_NO_INTERVALS = {"near-ties", "many-levels", "huge-counts", "cancellation"}


class Case(NamedTuple):
    operation: Operation
    name: str
    input: Input
    flags: Sequence[str]


def table_cases(
    name: str,
    rows: Sequence[Sequence[int]],
    flags: Sequence[str],
    scores: Sequence[Any] = (),
    confidence: float = 0,
) -> Iterator[Case]:
    """A table's cases. The scores default to 1..k; a `confidence` adds the intervals."""
    counts = [list(row) for row in rows]
    plain: Input = {"counts": counts}
    yield Case("stochastic_order", name, plain, flags)
    yield Case("extreme_scores", name, plain, flags)
    yield Case("theta", name, plain, flags)
    uneven = ["uneven-scores"] * bool(scores)
    scored = {**plain, "scores": list(scores or range(1, len(counts[0]) + 1))}
    yield Case("scored_test", name, scored, [*flags, *uneven])
    for method in METHODS if confidence else ():
        yield Case(
            "theta_interval", name, {**plain, "method": method, "confidence": confidence}, flags
        )


def derived_cases(
    name: str, rows: Sequence[Sequence[int]], flags: Sequence[str], values: Sequence[Any]
) -> Iterator[Case]:
    """Isotonic regression of group 1's shares, and association with levels at `values`."""
    columns = [(b / (a + b), a + b) for a, b in zip(*rows, strict=True) if a + b]
    yield Case(
        "isotonic",
        name,
        dict(zip(("values", "weights"), map(list, zip(*columns, strict=True)), strict=True)),
        flags,
    )
    yield Case(
        "association", name, {"counts": [list(row) for row in rows], "values": list(values)}, flags
    )


def real_tables() -> dict[str, Any]:
    return tomllib.loads(
        files(__package__).joinpath("real_tables.toml").read_text(encoding="utf-8")
    )


def _published_cases() -> Iterator[Case]:
    for name, table in (SCORING_TABLES | THETA_TABLES).items():
        yield from table_cases(name.replace(" ", "-"), table, ["paper"], confidence=0.95)
    for number, (name, entry) in enumerate(real_tables().items()):
        yield from table_cases(name, entry["counts"], ["real"], confidence=0.95 * (number % 4 == 0))
    yield from table_cases("ridge", [[0, 5, 0, 0], [0, 0, 5, 0]], [], confidence=0.95)
    for id, defect in CATALOGUE.items():
        yield Case(
            "extreme_scores", id, {"counts": witness_tables(defect.witness)[-1]}, ["witness"]
        )
    # Kastenbaum and Lamphiear (1959): deaths in litters of mice, by litter size.
    mice = [[133, 107, 78, 54, 9], [30, 31, 40, 35, 27], [12, 18, 25, 33, 25]]
    yield Case("association", "mice", {"counts": mice, "values": [7, 8, 9, 10, 11]}, ["real"])


def _small_cases() -> Iterator[Case]:
    for shape in shapes(3, 4):
        for table in tables_of(*shape, least_occupied=1):
            yield from table_cases("small", table, ["small"])
    for values in product(range(3), repeat=4):
        yield Case("isotonic", "small", {"values": list(values), "weights": [1] * 4}, ["small"])
    yield Case(
        "association", "small", {"counts": [[2, 1, 3], [0, 0, 0]], "values": [0, 1, 5]}, ["small"]
    )


def _rising(draw: Draws, k: int, start: float) -> list[float]:
    return list(accumulate((gap / 4 for gap in draw.row(k - 1, 1, 24)), initial=start))


def _hard_cases(seed: int) -> Iterator[Case]:
    for name, number, rows, draw in hard_tables(seed, _EACH_FAMILY):
        k, level = len(rows[0]), (0.9, 0.99, 0)[min(number, 2)] * (name not in _NO_INTERVALS)
        values = _rising(draw, k, -2.5)
        yield from table_cases(name, rows, [name], values, level)
        yield from derived_cases(name, rows, [name], values)
    for number in range(2 * _EACH_FAMILY):
        draw = Draws(f"{seed}/other/{number}")
        k = draw.integer(3, 6)
        far = {"counts": draw.table(k=k), "scores": _rising(draw, k, 10 ** draw.integer(7, 9))}
        yield Case("scored_test", "cancellation", far, ["cancellation", "uneven-scores"])
        wide = {
            "counts": [draw.row(k, 0, 12) for _ in range(draw.integer(3, 5))],
            "values": _rising(draw, k, 1),
        }
        yield Case("association", "rows", wide, ["uneven-scores"])
        ramp = {
            "values": [*_rising(draw, 3 * k, -9), -draw.integer(20, 400)],
            "weights": draw.row(3 * k + 1, 1, 9),
        }
        yield Case("isotonic", "back-pooling", ramp, ["back-pooling"])


def standard_cases(seed: int) -> Iterator[Case]:
    yield from _published_cases()
    yield from _hard_cases(seed)
    yield from _small_cases()


def vectors_of(
    cases: Iterator[Case], operations: Collection[Operation], digits: int
) -> list[Vector]:
    """By operation. An interval not proved global is kept only for the user's own table."""
    made = (make_vector(*case, digits) for case in cases if case.operation in operations)
    kept = {v["id"]: v for v in made if "not-proved" not in v["flags"] or "own" in v["flags"]}
    order = list(operations)
    return sorted(kept.values(), key=lambda vector: order.index(vector["operation"]))
