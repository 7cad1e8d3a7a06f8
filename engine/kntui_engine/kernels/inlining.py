"""The compiler for helpers that only kernels call.

numba optimizes every function and turns it into machine code, and then does both again inside each caller. A helper's
own machine code never runs, so this compiler stops at LLVM's intermediate representation. The helper is optimized only
once, as part of the kernel, which saves a third of the time that a kernel takes to compile.
"""

from collections.abc import Callable
from typing import Any

from numba import _dynfunc
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

NO_ADDRESS = 0


class _CodeToInline(JITCodeLibrary):
    """A helper's intermediate representation, which a kernel can link to but which cannot be run."""

    def _optimize_functions(self, module: Any) -> None:
        """Leave the functions as they are, and only note the processor's data layout, which the linker compares."""
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Leave the optimization to the kernel that inlines this code."""

    def _finalize_final_module(self) -> None:
        """Mark the code as complete without generating machine code."""
        self._finalized = True


def _function_without_code(library: _CodeToInline, description: Any, environment: Any) -> Any:
    """Return the function object under which numba files a helper. Nothing ever calls this object."""
    library.finalize()
    module = description.lookup_module()
    return _dynfunc.make_function(module, description.qualname, "", NO_ADDRESS, environment, (library,))


class HelperCompiler(Compiler):
    """numba's usual compiler, without the optimization and the generation of machine code."""

    def compile_extra(self, function: Callable[..., object]) -> Any:
        context = self.state.targetctx
        self.state.library = _CodeToInline(context.codegen(), function.__qualname__)
        self.state.targetctx = context.subtarget(get_executable=_function_without_code)
        return super().compile_extra(function)
