"""A run's own clock, which stands still while one of the run's threads waits for a kernel."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_running: ContextVar[tuple[Stopwatch, ...]] = ContextVar("stopwatches", default=())


class Stopwatch:
    def __init__(self) -> None:
        self._lock, self._waiting = threading.Lock(), 0
        self._state: tuple[float, float | None] = time.perf_counter(), None  # zero, and a pause's start

    @property
    def seconds(self) -> float:
        zero, paused = self._state
        return (time.perf_counter() if paused is None else paused) - zero

    @contextmanager
    def timing(self) -> Iterator[Stopwatch]:
        """Within this, the calling thread works for this stopwatch."""
        token = _running.set((*_running.get(), self))
        try:
            yield self
        finally:
            _running.reset(token)

    def _count_waiting(self, change: int) -> None:
        with self._lock:
            self._waiting += change
            now = time.perf_counter()
            self._state = now - self.seconds, now if self._waiting else None


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop the stopwatches that the calling thread works for, and no others."""
    watches = _running.get()
    for watch in watches:
        watch._count_waiting(1)
    try:
        yield
    finally:
        for watch in watches:
            watch._count_waiting(-1)
