"""The seam with numba.

The solvers are compiled once for all models. They reach a model's own generated code through a
function pointer, which keeps both sides cacheable and a new model's compilation short.
Kernels avoid `:=`, which numba fails to type.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so reference counting is off: threads would contend for the counts.
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
_PART = _OPTIONS | {"cache": False, "forceinline": True}
_PART |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_REORDER = {"reassoc", "contract"}


def jit(function: Function) -> Function:
    """Compile a kernel that Python calls."""
    return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a part of a kernel, which only compiled code calls."""
    return cast(Function, numba.njit(**_PART)(function))


def inlined_sums(function: Function) -> Function:
    """Compile a part whose sums may be reordered."""
    return cast(Function, numba.njit(**_PART, fastmath=_REORDER)(function))


def vectorised(function: Function) -> Function:
    """Compile a kernel whose sums may be reordered."""
    return cast(Function, numba.njit(**_OPTIONS, fastmath=_REORDER)(function))


def _call(_typing: Any, address: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(values[1], i)).data
            for i, kind in enumerate(arrays)
        ]
        shape = ir.FunctionType(ir.IntType(64), [pointer.type for pointer in pointers])
        return builder.call(builder.inttoptr(values[0], shape.as_pointer()), pointers)

    return numba.int64(address, arrays), generate


call: Callable[[int, tuple[Floats, ...]], int] = intrinsic(_call)
"""Call the generated function at an address with a tuple of contiguous float arrays."""
