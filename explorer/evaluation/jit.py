"""How Numba compiles the kernels: in double precision, in the order written, and from the rules' own code."""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from explorer.evaluation import convergence, tables
from explorer.rules import building, devices, limits, response

LANES = 8
# Kernels allocate nothing, so they need no reference counts. There is no `fastmath`: it would move the bits.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

inlined: Any = register_jitable(forceinline=True, **OPTIONS)

for _module in (building, convergence, devices, response):
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        inlined(_function)

# Numba sees a change only in a kernel's own file. A changed rule must never meet code built from the old one.
_SOURCES = (
    *(inspect.getfile(each) for each in (building, convergence, devices, limits, response, tables)),
    __file__,
)
_DIGEST = hashlib.sha256(b"".join(Path(source).read_bytes() for source in _SOURCES)).hexdigest()[:10]


def _cached(function: Callable[..., Any]) -> Any:
    config: Any = numba.config
    own = config.CACHE_DIR
    config.CACHE_DIR = str(Path(own or Path(__file__).parent / "__pycache__") / _DIGEST)
    try:
        return numba.njit(cache=True, nogil=True, **OPTIONS)(function)
    except RuntimeError:  # There is nowhere to write.
        return numba.njit(nogil=True, **OPTIONS)(function)
    finally:
        config.CACHE_DIR = own


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiled at its first call, and kept on disk if the disk allows."""
    compiled = _cached(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        try:
            return compiled(*arguments)
        except OSError:
            compiled = numba.njit(nogil=True, **OPTIONS)(function)
            return compiled(*arguments)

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
