"""The kinds of number that ordex reports. Each knows how far it can be trusted."""

from fractions import Fraction
from typing import TypeAlias

from ordex_reference.numbers.numerical import Numerical
from ordex_reference.numbers.signed_root import SignedRoot
from ordex_reference.numbers.simulated import Simulated
from ordex_reference.numbers.undefined import Undefined

Number: TypeAlias = int | Fraction | SignedRoot | Numerical | Simulated | Undefined

__all__ = ["Number", "Numerical", "SignedRoot", "Simulated", "Undefined"]
