"""The one way kernels are compiled: without the GIL, and cached wherever a cache can be kept."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import register_jitable

from kntui_engine.errors import RunError
from kntui_engine.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

if config.DISABLE_JIT:
    raise RunError("NUMBA_DISABLE_JIT is set, and the kernels exist only as compiled code; unset it")


def kernel(function: Function) -> Function:
    """Compile an entry point that Python calls. It allocates nothing, so reference counting is off."""
    dispatcher = njit(nogil=True, error_model="numpy", _nrt=False)(function)
    with suppress(RuntimeError):  # numba's way of saying that no cache folder is writable
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation written in LLVM IR. Callers leave out the first argument."""
    return cast(Callable[..., Any], numba_intrinsic(function))
