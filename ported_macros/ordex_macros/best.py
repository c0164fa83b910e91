"""SAS's default numeric format, BEST12."""

import math

_WIDTH = 12


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def best12(x: float) -> str:
    """The most digits that fit in twelve characters, rounded, without trailing zeros.

    SAS does not document when it turns to E notation; here, below 1e-5 and where nothing else fits.
    Infinity, which only a mended macro gives, prints as the special missing values I and M.

    >>> [best12(x) for x in (2.5086475729886, -1 / 3, 1 / 3e7, 1e15 / 3, math.nan)]
    ['2.508647573', '-0.333333333', '3.3333333E-8', '3.3333333E14', '.']
    """
    if not math.isfinite(x):
        return "." if math.isnan(x) else "I" if x > 0 else "M"
    if x == 0:
        return "0"
    plain = next((t for d in range(10, -1, -1) if len(t := f"{x:.{d}f}") <= _WIDTH), "")
    if plain and abs(x) >= 1e-5:
        return _trimmed(plain)
    for decimals in range(9, 0, -1):
        mantissa, exponent = f"{x:.{decimals}e}".split("e")
        if len(f"{mantissa}E{int(exponent)}") <= _WIDTH:
            break
    return f"{_trimmed(mantissa)}E{int(exponent)}"
