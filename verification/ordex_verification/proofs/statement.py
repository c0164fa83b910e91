"""A claim with its source, its scope and the equations that establish it."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

import sympy

Equations: TypeAlias = Iterable[tuple[Any, Any]]


class Statement(NamedTuple):
    """It holds if each pair from `equations` is identically equal, and there is at least one."""

    id: str
    kind: Literal["proof", "refutation"]
    claim: str
    source: str
    scope: str
    equations: Callable[[], Equations]

    def holds(self) -> bool:
        outcomes = (_equal(left, right) for left, right in self.equations())
        return next(outcomes, False) and all(outcomes)


def _equal(left: Any, right: Any) -> bool:
    if isinstance(left, sympy.Expr) or isinstance(right, sympy.Expr):
        return bool(sympy.expand(sympy.numer(sympy.together(left - right))) == 0)
    return bool(left == right)


class Statements(list[Statement]):
    """A module's statements. The function's name is the id, and its docstring the claim."""

    def add(
        self, source: str, scope: str, kind: Literal["proof", "refutation"] = "proof"
    ) -> Callable[[Callable[[], Equations]], None]:
        def register(function: Callable[[], Equations]) -> None:
            id, claim = (
                function.__name__.replace("_", "-"),
                " ".join((function.__doc__ or "").split()),
            )
            self.append(Statement(id, kind, claim, source, scope, function))

        return register


def unknowns(*sizes: int) -> list[list[Any]]:
    """Lists of independent symbols, as exact polynomials over the rationals."""
    _, *symbols = sympy.ring(f"v:{sum(sizes)}", sympy.QQ)
    pool = iter(symbols)
    return [[next(pool) for _ in range(size)] for size in sizes]


def distribution(free: list[Any]) -> list[Any]:
    """Probabilities that sum to 1: the free ones, and what they leave."""
    return [*free, 1 - sum(free)]
