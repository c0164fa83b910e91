"""A value that does not exist."""

from dataclasses import dataclass

from ordex_reference.errors import InputError


@dataclass(frozen=True)
class Undefined:
    """Stands where another program would put NaN, and says why."""

    reason: str

    def __float__(self) -> float:
        raise InputError(f"this value is undefined: {self.reason}")
