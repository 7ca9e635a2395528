"""Entry points: each is fetched from the cache or compiled at its first call, and runs without the GIL."""

from __future__ import annotations

import ctypes
import functools
import logging
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, cast

from llvmlite import binding

from . import cache
from .compiling import ENTRY, OUT_OF_BOUNDS, F, compile_kernel
from .state import StateType
from .stopwatch import off_the_clock

Entry = Callable[..., int]

# Two locks, so that a kernel which is on disk does not wait for another's compiling.
_compiling, _linking = threading.Lock(), threading.Lock()
_engines: list[Any] = []  # they own the memory of the loaded code
if hasattr(
    os, "register_at_fork"
):  # a child would inherit LLVM in mid-step, locked by a thread that it lacks
    for _lock in (_linking, _compiling):
        os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


def kernel(source: F) -> F:
    """Mark an entry point: Python calls it with a `State` and integers, and gets an integer."""
    entries: dict[StateType, Entry] = {}
    numbers = source.__code__.co_argcount - 1

    @functools.wraps(source)
    def call(state: Any, *arguments: int) -> int:
        entry = entries.get(state.numba_type)
        if entry is None:
            with off_the_clock():
                entry = entries[state.numba_type] = _load(source, state.numba_type, numbers)
        result = entry(state.address, *arguments)
        if result == OUT_OF_BOUNDS:
            raise IndexError(f"an index is out of bounds in the kernel {source.__name__}")
        return result

    return cast(F, call)


def _load(source: Any, state: StateType, numbers: int) -> Entry:
    with _linking:
        name = cache.name_of(source, state, numbers)
    code = cache.fetch(name) or _interruptibly(lambda: _compile(name, source, state, numbers))
    with _linking:
        machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(jit=True)
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
        engine.add_object_file(binding.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, *[ctypes.c_int64] * numbers)
        return prototype(engine.get_function_address(ENTRY))


def _compile(name: str, source: Any, state: StateType, numbers: int) -> bytes:
    with _compiling:
        code = cache.fetch(name)  # another thread or process may have made it meanwhile
        if code is None:
            _announce()
            cache.keep(name, code := compile_kernel(source, state, numbers))
        return code


@functools.cache
def _announce() -> None:
    logging.getLogger("cutset").info(
        "Compiling the solver for this machine: some seconds, once, outside the time limit."
    )


def _interruptibly(work: Callable[[], bytes]) -> bytes:
    """On a thread of its own, so that Ctrl-C reaches the caller at once."""
    future: Future[bytes] = Future()

    def attempt() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    while not future.done():
        wait([future], timeout=0.05)
    return future.result()
