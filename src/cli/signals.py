"""Ctrl-C, and SIGTERM, which batch systems send and which means the same to every command."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


def sigterm_as_ctrl_c() -> AbstractContextManager[None]:
    """A program that calls `main` and has a handler of its own keeps it."""
    unhandled = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    return _handling([signal.SIGTERM] if unhandled else [], signal.default_int_handler)


@contextmanager
def interrupts_held() -> Iterator[list[int]]:
    """Collects both signals in the list that it yields, instead of raising `KeyboardInterrupt`."""
    held: list[int] = []
    with _handling([signal.SIGINT, signal.SIGTERM], lambda number, _: held.append(number)):
        yield held


@contextmanager
def _handling(numbers: Iterable[int], handler: Callable[[int, Any], Any]) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    previous = {number: signal.signal(number, handler) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)
