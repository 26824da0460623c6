"""The one type that the rules take and give."""

from typing import Any, TypeAlias

# A float or a NumPy array of any shape. NumPy's own types cannot say that shapes broadcast.
Array: TypeAlias = Any

GRAVITY = 9.80665
KN_M2_PER_MPA = 1000.0
