"""The one way kernels are compiled: without the GIL, and cached wherever a cache can be kept."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


class _OptionalCache(FunctionCache):
    """A full disk or a damaged cache file costs a compilation, not the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(signature, context)
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile an entry point that Python calls. It allocates nothing, so reference counting is off."""
    dispatcher = njit(nogil=True, error_model="numpy", _nrt=False)(function)
    with suppress(RuntimeError):  # numba's way of saying that no cache folder is writable
        dispatcher._cache = _OptionalCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation written in LLVM IR. Callers leave out the first argument."""
    return cast(Callable[..., Any], numba_intrinsic(function))
