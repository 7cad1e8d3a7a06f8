"""The decorators that compile the kernels.

Every kernel runs without Python's global interpreter lock, and is cached wherever a cache folder can be written.
"""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
from numba import config, njit
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import overload, register_jitable

from kntui_engine.errors import RunError
from kntui_engine.kernels.compiler import numba_internals as internals

Function = TypeVar("Function", bound=Callable[..., Any])

if config.DISABLE_JIT:
    raise RunError("NUMBA_DISABLE_JIT is set, and the kernels exist only as compiled code; unset it")

INLINING = internals.OPTIONS | {"forceinline": True, "pipeline_class": internals.HelperCompiler}


def receipt_path(work: str) -> Path | None:
    """Return the path of a receipt, an empty file in the cache which records that the kernels of `work` are compiled.

    A receipt holds for one version of the source and one processor, and is deleted with the kernels of that version.
    The result is None if there is no cache.
    """
    folder = internals.cache_folder()
    if folder is None:
        return None
    machine = (sys.version, llvmlite.binding.get_host_cpu_name(), config.CPU_NAME, config.CPU_FEATURES)
    work_digest = hashlib.sha256(repr((work, machine)).encode()).hexdigest()[:24]
    return folder / f"receipt.{internals.source_digest()}.{work_digest}.kernel"


def compiles_for_avx512() -> bool:
    """Return whether the kernels use AVX-512, which depends on the processor and on NUMBA_CPU_FEATURES."""
    if config.CPU_FEATURES is not None:
        return "+avx512f" in config.CPU_FEATURES.split(",")
    try:
        return bool(llvmlite.binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:  # LLVM cannot list the features of some processors, and none of those has AVX-512.
        return False


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It must not allocate arrays, since reference counting is switched off."""
    dispatcher = njit(nogil=True, pipeline_class=internals.KernelCompiler, **internals.OPTIONS)(function)
    internals.use_cache(dispatcher)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call. Its code is inlined into each caller."""
    return cast(Function, register_jitable(**INLINING)(function))


def inlined_method(name: str) -> Callable[..., Any]:
    """Return a helper with which a kernel calls the method `name` of a named tuple, which numba cannot do by itself.

    The helper takes the tuple as its first argument. The tuple's class chooses the method when the kernel is compiled.
    """

    def call(first: Any, *others: Any) -> Any:
        return getattr(first, name)(*others)

    overload(call, jit_options=INLINING, strict=False)(lambda first, *others: getattr(first.instance_class, name))
    return call


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation that is written in LLVM's intermediate representation.

    The function receives the numba types of the arguments, and returns a signature and a function that generates the
    code. Its first parameter is numba's typing context, which callers leave out.
    """
    return cast(Callable[..., Any], numba_intrinsic(function))
