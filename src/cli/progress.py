"""Live progress on standard error: one line that updates on a terminal, and a thin log anywhere else."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from rich.text import Text

from ..common.result import Progress
from .console import err, note

_LOG_CHANGES = 1.0  # the least seconds between two lines of the log
_LOG_ANYWAY = 10.0  # seconds after which a line is logged even though neither bound has moved


def describe(progress: Progress, length: Callable[[int], str] = str) -> str:
    return (
        f"{progress.seconds:.1f} s  makespan {length(progress.makespan)}  "
        f"bound {length(progress.lower_bound)}  gap {progress.gap:.1%}  "
        f"nodes {progress.nodes:,}  schedules {progress.schedules:,}"
    )


@contextmanager
def busy(message: str) -> Iterator[Callable[[str], None]]:
    """A spinner that leaves no trace, if there is a terminal. Yields the function that changes its text."""
    if not err.is_interactive:
        yield lambda _: None
        return
    with err.status(Text(message), spinner="line") as status:
        yield lambda text: status.update(Text(text))


@contextmanager
def live_progress(length: Callable[[int], str] = str) -> Iterator[Callable[[Progress], None]]:
    """Yields a listener for `solve`, which any thread may call. `length` words a makespan."""
    if not err.is_interactive:
        log = _Log(length)
        try:
            yield log
        finally:
            log.close()
        return
    with busy("Solving") as show:
        yield lambda progress: show(describe(progress, length))


class _Log:
    def __init__(self, length: Callable[[int], str]) -> None:
        self._length = length
        self._turn = threading.Lock()
        self._bounds: tuple[int, int] | None = None
        self._logged_at = -inf
        self._unlogged: Progress | None = (
            None  # the latest progress, if a bound has moved since the last line
        )

    def __call__(self, progress: Progress) -> None:
        with self._turn:
            moved = (progress.makespan, progress.lower_bound) != self._bounds
            self._unlogged = progress if moved else None
            if time.monotonic() - self._logged_at >= (_LOG_CHANGES if moved else _LOG_ANYWAY):
                self._write(progress)

    def close(self) -> None:
        """End the log with the final bounds."""
        with self._turn:
            if self._unlogged:
                self._write(self._unlogged)

    def _write(self, progress: Progress) -> None:
        self._bounds = progress.makespan, progress.lower_bound
        self._logged_at, self._unlogged = time.monotonic(), None
        note(describe(progress, self._length))
