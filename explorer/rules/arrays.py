"""The types that the arithmetic takes and gives. Shapes and units are in each docstring."""

from typing import Any, TypeAlias, TypeVar

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A number, or an array that broadcasts with the others.
Floats: TypeAlias = float | Array
# For a formula that gives a number for numbers and an array for arrays.
Real = TypeVar("Real", float, Array)
_T = TypeVar("_T")

GRAVITY = 9.80665
KN_M2_PER_MPA = 1000.0


def stated(value: _T | None) -> _T:
    """An optional input that the readers require wherever this is reached."""
    assert value is not None
    return value
