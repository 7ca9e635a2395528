"""From Python functions to the machine code of one kernel, with numba as the front end."""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding, ir
from numba.core import cgutils, codegen, compiler, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target

from .state import StateType
from .views import I64

F = TypeVar("F", bound=Callable[..., Any])

ENTRY = "cutset_kernel"
OUT_OF_BOUNDS = -(2**63)  # what a kernel returns when a bounds check fails
# Reads as True in a function that is compiled for a state of the general form. numba drops the other branch
# of `if GENERAL:` before it looks at it, so a plain project neither runs nor compiles the wider model's code.
GENERAL: bool = False
# Kernels allocate nothing, so they need no reference counts (_nrt), and they never divide by zero.
_OPTIONS = {
    "nopython": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}


def function(source: F, *, forceinline: bool = False) -> F:
    """Mark a function that kernels call. Python cannot call it."""
    options = {**_OPTIONS, "forceinline": forceinline, "boundscheck": None}
    dispatcher: Any = CPUDispatcher(source, targetoptions=options, pipeline_class=_FrontEnd)
    # numba would compile one more copy for each constant that a caller passes.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
    dispatcher._compiler._get_implementation = lambda args, kws: _in_form(source, args)
    return cast(F, dispatcher)


def inline(source: F) -> F:
    """Like `function`, and always inlined into its callers."""
    return function(source, forceinline=True)


def _in_form(source: Any, args: tuple[types.Type, ...]) -> Any:
    if not any(isinstance(arg, StateType) and arg.general for arg in args):
        return source
    return FunctionType(source.__code__, source.__globals__ | {"GENERAL": True}, None, source.__defaults__)


class _Unfinished(codegen.JITCodeLibrary):
    """A function that is only ever linked into kernels. numba would optimise it and generate code for it at
    every level of the calls, which takes longer than all the rest of compiling."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """numba asks the code generator for this. Kernels hold no Python objects, so they have no need."""


class _FrontEnd(compiler.Compiler):
    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        self.state.library = _Unfinished(self.state.targetctx.codegen(), "function")


def target() -> tuple[Any, ...]:
    """All that decides the machine code, apart from our own sources."""
    generator, config = cpu_target.target_context.codegen(), numba.config
    options = config.BOUNDSCHECK, repr(config.OPT), config.LOOP_VECTORIZE, config.SLP_VECTORIZE
    return numba.__version__, binding.llvm_version_info, generator.magic_tuple(), options


def compile_kernel(source: Any, state: StateType, numbers: int) -> bytes:
    """An object file that exports `int64 ENTRY(state, int64...)`."""
    signature = (state, *[types.int64] * numbers)
    with global_compiler_lock:
        disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0  # kernels cannot run as Python
        try:
            dispatcher: Any = function(source)
            dispatcher.compile(signature)
        finally:
            numba.config.DISABLE_JIT = disabled
        compiled = dispatcher.overloads[signature]
        generator = compiled.target_context.codegen()
        module = binding.parse_assembly(str(_entry(compiled)))
        module.link_in(compiled.library._get_module_for_linking(), preserve=True)
        for defined in module.functions:
            if not defined.is_declaration and defined.name != ENTRY:
                defined.linkage = "internal"
        passes, builder = generator._module_pass_manager()
        passes.run(module, builder)
        return generator._tm.emit_object(module)


def _entry(compiled: Any) -> ir.Module:
    context, signature = compiled.target_context, compiled.signature
    module = context.codegen()._create_empty_module("entry")
    arguments = [context.get_value_type(kind) for kind in signature.args]
    entry = ir.Function(module, ir.FunctionType(I64, arguments), ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    callee = context.declare_function(module, compiled.fndesc)
    status, value = context.call_conv.call_function(
        builder, callee, signature.return_type, signature.args, entry.args
    )
    with cgutils.if_unlikely(builder, status.is_error):
        builder.ret(I64(OUT_OF_BOUNDS))
    nothing = signature.return_type == types.none
    builder.ret(I64(0) if nothing else context.cast(builder, value, signature.return_type, types.int64))
    return module
