"""How Numba compiles the kernels: in double precision, in the order written, and from the rules' own code.

Only this file uses what is private to Numba (`_nrt`, `cgutils`), for which its version is capped.
"""

import functools
import inspect
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from explorer.evaluation import convergence
from explorer.evaluation.compiled import cache as code_cache
from explorer.rules import building, devices, response

LANES = 8
# Kernels allocate nothing, so they need no reference counts. There is no `fastmath`: it would move the bits.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

inlined: Any = register_jitable(forceinline=True, **OPTIONS)

for _module in (building, convergence, devices, response):
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        inlined(_function)

_CONFIG_LOCK = threading.Lock()


def _dispatcher(function: Callable[..., Any], folder: Path | None) -> Any:
    """It keeps its code in `folder` or nowhere, never in a place of Numba's own choosing."""
    config: Any = numba.config
    if folder:
        with _CONFIG_LOCK:
            own, config.CACHE_DIR = config.CACHE_DIR, str(folder)
            try:
                compiled: Any = numba.njit(cache=True, nogil=True, **OPTIONS)(function)
                if folder in Path(compiled.stats.cache_path).parents:
                    return compiled
            except (RuntimeError, AttributeError):  # There is nowhere to write, or the JIT is switched off.
                pass
            finally:
                config.CACHE_DIR = own
    return numba.njit(nogil=True, **OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiled at its first call, and kept on disk if the disk allows."""
    compiled: Any = None
    folder: Path | None = None
    sealed = 0

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled, folder, sealed
        if compiled is None:
            with _CONFIG_LOCK:
                folder = code_cache.sound_folder(function, getattr(numba.config, "CACHE_DIR", ""))
            compiled = _dispatcher(function, folder)
        if folder is None:
            return compiled(*arguments)
        try:
            result = compiled(*arguments)
        # A cache can fail with any kind of error. One that is the kernel's own comes again.
        except Exception:
            compiled, folder = _dispatcher(function, None), None
            return compiled(*arguments)
        if (count := len(getattr(compiled, "overloads", ()))) > sealed and (kept := folder):
            sealed = count
            code_cache.seal(kept)
        return result

    return call


def _on_lanes(combine: Callable[[Any, Any, Any], Any]) -> Any:
    """`f(totals, to, terms, starts)` combines LANES numbers of `terms` from each start, in turn, into those
    of `totals` from `to`. Both count as flat. Numba would leave so short a loop unvectorised.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def lanes(argument: int, start: Any) -> Any:
            array = cgutils.create_struct_proxy(signature.args[argument])(context, builder, values[argument])
            vector = ir.VectorType(ir.DoubleType(), LANES)
            return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())

        total = builder.load(target := lanes(0, values[1]), align=8)
        for start in cgutils.unpack_tuple(builder, values[3]):
            total = combine(builder, total, builder.load(lanes(2, start), align=8))
        builder.store(total, target, align=8)

    return intrinsic(lambda _, totals, to, terms, starts: (numba.void(totals, to, terms, starts), generate))


add_lanes = _on_lanes(lambda builder, a, b: builder.fadd(a, b))
least_lanes = _on_lanes(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
