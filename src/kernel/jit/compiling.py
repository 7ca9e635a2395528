"""Compile kernels on first use, cache them where they cannot go stale, and keep that time off the clock."""

from __future__ import annotations

import functools
import hashlib
import logging
import os
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event, types

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts (_nrt), and they never divide by zero.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCE = Path(__file__).parents[2]
# The folders whose code or constants a package's kernels can contain.
_LAYERS = {"kernel": (), "bnb": ("bnb",), "scatter": ("bnb", "scatter"), "learn": ("learn",)}


def function(source: F, *, forceinline: bool = False) -> F:
    """Mark a function that kernels call. Python cannot call it."""
    dispatcher: Any = numba.njit(no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)(source)
    # numba would compile one more copy for each constant that a caller passes.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
    return cast(F, dispatcher)


def inline(source: F) -> F:
    """Like `function`, and always inlined into its callers."""
    return function(source, forceinline=True)


def kernel(source: F) -> F:
    """Mark an entry point: Python calls it with a `State` and integers, and it runs without the GIL."""
    entries: dict[types.Type, Callable[..., Any]] = {}

    @functools.wraps(source)
    def call(state: Any, *numbers: int) -> Any:
        entry = entries.get(state.numba_type)
        if entry is None:
            signature = (state.numba_type, *[types.int64] * len(numbers))
            entry = entries[state.numba_type] = _compiler.load(source, signature)
        return entry(state, *numbers)

    return cast(F, call)


@functools.cache
def cache_folder(package: str) -> str | None:
    """A writable folder named after everything that the package's kernels are made from, if there is one.

    numba's own check misses a change to a callee in another file, and a change of the bounds checks.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for folder in ("common", "kernel/jit", *_LAYERS[package]):
        for path in sorted((_SOURCE / folder).glob("*.py")):
            digest.update(path.read_bytes())
    root = (
        os.environ.get("CUTSET_CACHE_DIR")
        or os.environ.get("NUMBA_CACHE_DIR")
        or platformdirs.user_cache_dir("cutset")
    )
    for base in (Path(root), _SOURCE / "__pycache__"):
        path = base / "kernels" / f"{package}-{digest.hexdigest()[:20]}"
        try:
            path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
        except OSError:
            continue
        return str(path)
    return None


class _Compiler(event.Listener):
    """Loads one kernel at a time, on a thread of its own so that Ctrl-C reaches the caller at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._dispatchers: dict[Callable[..., Any], Any] = {}
        self._announced = False
        self._pause: tuple[float, float | None] = (0.0, None)  # seconds so far, start of the current one

    def clock(self) -> float:
        paused, since = self._pause
        return (time.perf_counter() if since is None else since) - paused

    def load(self, source: Callable[..., Any], signature: tuple[types.Type, ...]) -> Callable[..., Any]:
        future: Future[Callable[..., Any]] = Future()
        threading.Thread(target=self._work, args=(source, signature, future), daemon=True).start()
        while not future.done():
            wait([future], timeout=0.05)
        return future.result()

    def _work(self, source: Callable[..., Any], signature: tuple[types.Type, ...], future: Future) -> None:
        with self._lock:
            paused, since = self._pause[0], time.perf_counter()
            self._pause = paused, since
            try:
                with event.install_listener("numba:compile", self):
                    future.set_result(self._dispatcher(source).compile(signature))
            except Exception as error:
                future.set_exception(error)
            finally:
                self._pause = paused + time.perf_counter() - since, None

    def _dispatcher(self, source: Callable[..., Any]) -> Any:
        if source not in self._dispatchers:
            folder = cache_folder(source.__module__.split(".")[1])
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
            try:
                self._dispatchers[source] = numba.njit(cache=bool(folder), nogil=True, **_OPTIONS)(source)
            finally:
                numba.config.CACHE_DIR = usual
        return self._dispatchers[source]

    def on_start(self, event: event.Event) -> None:
        if not self._announced:
            self._announced = True
            logging.getLogger("cutset").info(
                "Compiling the solver for this machine: some 30 s, once, outside the time limit."
            )

    def on_end(self, event: event.Event) -> None:
        """numba's listeners must have this method; nothing happens at the end of a compilation."""


_compiler = _Compiler()


def clock() -> float:
    """Seconds on a clock that stands still while a kernel is compiled or loaded."""
    return _compiler.clock()
