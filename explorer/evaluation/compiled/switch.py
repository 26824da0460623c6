"""When the compiled kernels take over from NumPy. Both give the same bits, so only the time changes.

Loading them takes most of a second, and compiling them, once for an installation, several. `check` and most
searches never evaluate enough to win that back, so only callers with many layouts announce them here.
"""

from dataclasses import dataclass
from functools import cache
from importlib import import_module

# Work is counted in positions. A layout's own response costs about as much as this many.
RESPONSE_WORK = 50
WORTH_LOADING = 3_000_000


@dataclass
class State:
    work: int = 0
    loaded: bool = False


state = State()


@cache
def numba_loads() -> bool:
    try:
        import_module("explorer.evaluation.compiled.jit")
    # Windows may lack MSVCP140.dll or refuse the library, and Numba refuses a NumPy newer than itself.
    except (ImportError, OSError):
        return False
    return True


def in_use() -> bool:
    return state.loaded


def expect(layouts: int, positions: int) -> None:
    """Say that these layouts are about to be evaluated."""
    state.work += layouts * (positions + RESPONSE_WORK)
    if not state.loaded and state.work >= WORTH_LOADING:
        state.loaded = numba_loads()
