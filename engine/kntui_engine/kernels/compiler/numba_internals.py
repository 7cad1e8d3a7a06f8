"""The two things that kntui builds on numba's private names: the cache of kernels, and the compilers.

No other file uses such names. They are the reason why `pyproject.toml` allows only tested versions of numba.

The cache replaces numba's own files for two reasons. numba watches only a kernel's own source file, so it misses a
change to a helper that the kernel inlines. numba also finds a kernel's code through an index, which a failed write or
two simultaneous processes can leave pointing at the wrong code. This cache has no index: each compiled kernel is one
file, whose name identifies everything that it was compiled from.

numba optimizes every function and turns it into machine code, and then does both again inside each caller. A helper's
own machine code never runs, so the compiler for helpers stops at LLVM's intermediate representation. The helper is
optimized only once, as part of the kernel. The kernel in turn gets one round of optimization in place of numba's three,
of which two only serve reference counting. Together this halves the time that a kernel takes to compile.
"""

import hashlib
import pickle
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba._dynfunc import make_function
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.serialize import dumps

ENGINE = Path(__file__).parents[2]
IMPORT = re.compile(rb"\nfrom kntui_engine\.([\w.]+) import")
COMPILED = re.compile(rb"\n@(kernel|inlined)")
CHECKSUM_BYTES = 32
NO_ADDRESS = 0


def kernel_sources() -> list[Path]:
    """Return the files that kernels are compiled from: those with a kernel or a helper, and all that they import."""
    found = [path for path in ENGINE.rglob("*.py") if COMPILED.search(path.read_bytes())]
    for path in found:  # The list grows while it is read.
        for module in IMPORT.findall(path.read_bytes()):
            imported = ENGINE.joinpath(*module.decode().split(".")).with_suffix(".py")
            if imported not in found and imported.exists():
                found.append(imported)
    return sorted(found)


@cache
def source_digest() -> str:
    """Return a hash of the kernels' source and of the compiler's version."""
    digest = hashlib.sha256(f"{numba.__version__} {llvmlite.__version__}".encode())
    for path in kernel_sources():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class _KernelFiles:
    """A replacement for numba's IndexDataCacheFile that keeps each compiled kernel in one file, with a checksum.

    A key is numba's description of the argument types and the processor.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder = folder
        self._name = name

    def _path(self, key: object) -> Path:
        key_digest = hashlib.sha256(repr(key).encode()).hexdigest()[:24]
        return self._folder / f"{self._name}.{source_digest()}.{key_digest}.kernel"

    def load(self, key: object) -> object:
        """Return the compiled kernel for `key`, or None if its file fails the checksum."""
        content = self._path(key).read_bytes()
        checksum, compiled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        return pickle.loads(compiled) if hashlib.sha256(compiled).digest() == checksum else None

    def save(self, key: object, data: object) -> None:
        """Write the compiled kernel atomically, and delete the kernels that were compiled from other source."""
        compiled = dumps(data)
        temporary = self._folder / f"{self._name}.{secrets.token_hex(8)}.tmp"
        try:
            temporary.write_bytes(hashlib.sha256(compiled).digest() + compiled)
            temporary.replace(self._path(key))
        finally:
            temporary.unlink(missing_ok=True)
        for path in self._folder.glob("*.kernel"):
            if source_digest() not in path.name:
                path.unlink(missing_ok=True)


class KernelCache(FunctionCache):
    """The cache of one kernel. A full disk or a damaged file causes a fresh compilation instead of an error."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._cache_file = _KernelFiles(Path(self.cache_path), self._impl.filename_base)

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):
            # numba's own method would first import all that a compilation needs, which takes 0.3 s.
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def use_cache(dispatcher: Any) -> None:
    # numba raises RuntimeError if no cache folder is writable, and the kernel then runs without a cache.
    with suppress(RuntimeError):
        dispatcher._cache = KernelCache(dispatcher.py_func)


def cache_folder() -> Path | None:
    """Return the folder of the cache, or None if no such folder can be written."""
    with suppress(RuntimeError):
        return Path(KernelCache(cache_folder).cache_path)
    return None


class _KernelCode(JITCodeLibrary):
    """A kernel's intermediate representation, which is optimized once, after its helpers have been linked in."""

    def _optimize_functions(self, module: Any) -> None:
        """Leave the functions as they are, and only note the processor's data layout, which the linker compares."""
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = llvmlite.binding.create_pipeline_tuning_options(speed_level=3)
        passes = llvmlite.binding.create_pass_builder(self.codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


class _CodeToInline(_KernelCode):
    """A helper's intermediate representation, which a kernel can link to but which cannot be run."""

    def _optimize_final_module(self) -> None:
        """Leave the optimization to the kernel that inlines this code."""

    def _finalize_final_module(self) -> None:
        """Mark the code as complete without generating machine code."""
        self._finalized = True


def _function_without_code(library: _CodeToInline, description: Any, environment: Any) -> Any:
    """Return the function object under which numba files a helper. Nothing ever calls this object."""
    library.finalize()
    module = description.lookup_module()
    return make_function(module, description.qualname, "", NO_ADDRESS, environment, (library,))


class KernelCompiler(Compiler):
    def compile_extra(self, function: Callable[..., object]) -> Any:
        self.state.library = _KernelCode(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class HelperCompiler(Compiler):
    """numba's usual compiler, without the optimization and the generation of machine code."""

    def compile_extra(self, function: Callable[..., object]) -> Any:
        context = self.state.targetctx
        self.state.library = _CodeToInline(context.codegen(), function.__qualname__)
        self.state.targetctx = context.subtarget(get_executable=_function_without_code)
        return super().compile_extra(function)


OPTIONS: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
"""The options that switch off reference counting, the wrapper through which C would call a function, and exceptions."""
