"""How precisely a reported figure was printed or stored, as the span of values it may stand for."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from ordex_verification.legacy.values import MISSING, Span

Medium = Literal["typed", "log", "data set"]


class Figure(NamedTuple):
    """A reported value: a decimal, `.` for missing, or `inf`. `length` is its SAS LENGTH."""

    text: str
    length: int = 8


def _family(name: str) -> str:
    """Figures of one kind share a format: r, t, cmh or the scores."""
    return name[4:].rstrip("0123456789")


def _places(text: str) -> int:
    return -int(Decimal(text).as_tuple().exponent)


def _is_finite(text: str) -> bool:
    return text not in (".", "inf", "-inf")


def _best12_unit(value: float) -> float:
    size = abs(value)
    if size < 1e-5:
        return size * 1e-5
    return 10.0 ** (len(str(int(size))) + (value < 0) - 11)


def _length_unit(value: float, length: int) -> float:
    """The last place of a number cut to `length` bytes."""
    return math.ulp(value) * 256.0 ** (8 - length)


class Precision:
    """Learns the figures' formats from all of them together.

    SAS drops trailing zeros, so `0.5` alone says little. Among figures of twelve characters it is
    BEST12., good to ten places; among figures of one or two places it is as coarse as they are.
    """

    def __init__(self, observations: Iterable[Mapping[str, Figure]], medium: Medium) -> None:
        self._medium = medium
        self._texts: dict[str, set[str]] = {}
        for figures in observations:
            for name, figure in figures.items():
                if _is_finite(figure.text):
                    self._texts.setdefault(_family(name), set()).add(figure.text)
        self._widest = max((len(t) for texts in self._texts.values() for t in texts), default=0)
        self._fixed = {family: self._fixed_places(texts) for family, texts in self._texts.items()}
        self._lengths = {family: self._hidden_length(family) for family in self._texts}

    def _fixed_places(self, texts: set[str]) -> int | None:
        """The decimal places of a format coarser than SAS's default, if the figures show one."""
        places = max(map(_places, texts))
        if places <= 0 or max(map(len, texts)) >= 12:
            return None
        if self._widest < 12:
            return places if self._medium != "log" or max(map(len, texts)) < 11 else None
        fractional = [text for text in texts if "." in text]
        padded = any(text.endswith("0") for text in fractional)
        return places if padded or 2 <= places <= 8 else None

    def _unit(self, family: str, text: str) -> tuple[float, bool]:
        """The last place of a figure, and whether it may have been cut short, not rounded."""
        value = float(text)
        if self._medium == "typed":
            whole_score = family == "score" and text in ("0", "1")
            return (0 if whole_score else 10.0 ** -_places(text)), True
        if (places := self._fixed[family]) is not None:
            return 10.0**-places, self._medium != "log"
        if self._widest <= 12:
            return _best12_unit(value), False
        if len(text) <= 12:  # short beside longer ones: exact, or rounded to BEST12. before
            return (_best12_unit(value) if len(text) >= 11 else abs(value) * 1e-14), False
        return max(10.0 ** -_places(text), abs(value) * 1e-14), True

    def _hidden_length(self, family: str) -> int:
        """A short LENGTH that an export no longer records, if chance could hardly mimic it."""
        if self._medium != "data set":
            return 8
        texts = [text for text in self._texts[family] if len(text) >= 11]
        for length in range(3, 8):
            chance = 1.0
            for text in texts:
                value, unit = float(text), self._unit(family, text)[0]
                step = _length_unit(value, length)
                # Seventeen digits give the stored number itself.
                unit = math.ulp(value) if len(text) > 17 else unit
                if abs(math.remainder(value, step)) > unit / 2:
                    break
                chance *= min(1, unit / step)
            else:
                if chance < 1e-3:
                    return length
        return 8

    def span(self, name: str, figure: Figure) -> Span:
        if figure.text == ".":
            return MISSING
        value, family = float(figure.text), _family(name)
        if math.isinf(value):
            return Span(value, value)
        unit, may_be_cut = self._unit(family, figure.text)
        outward, inward = unit if may_be_cut else unit / 2, unit / 2
        length = min(figure.length, self._lengths[family])
        if length < 8:  # truncation is toward zero; the factor allows for hexadecimal floats
            outward += 2 * _length_unit(value, length)
        if figure.text.startswith("-"):
            return Span(value - outward, value + inward)
        return Span(value - inward, value + outward)
