"""Run tasks on this machine: in this process, or in several worker processes.

The standard pools do not fit. Their workers outlive a killed parent, and one worker that dies breaks the
whole pool without saying which task it had.
"""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from logging.handlers import QueueHandler
from multiprocessing.connection import Connection, wait
from typing import Any

from .tasks import Outcome, Task, failure, run_task

Runner = Callable[[Iterable[Task]], Generator[Outcome, None, None]]


def share_cores(cores: int, jobs: int | None, workers: int | None) -> tuple[int, int]:
    """How many tasks to run at once, and with how many threads each, so that they fit the cores."""
    jobs = max(1, min(jobs or 1, cores // (workers or 1)))
    return jobs, workers or cores // jobs


def run_locally(tasks: Iterable[Task], jobs: int = 1) -> Generator[Outcome, None, None]:
    """The outcomes in the order in which they finish. Closing the generator ends the workers."""
    if jobs == 1:
        yield from map(run_task, tasks)
        return
    pool = _Pool()
    try:
        for task in tasks:
            pool.submit(task)
            if len(pool.busy) == jobs:
                yield pool.next_outcome()
        while pool.busy:
            yield pool.next_outcome()
    finally:
        pool.close()


class _Pool:
    def __init__(self) -> None:
        self.busy: dict[Any, Task] = {}  # by the connection to the worker
        self._processes: dict[Any, multiprocessing.process.BaseProcess] = {}
        self._logged: set[str] = set()

    def submit(self, task: Task) -> None:
        idle = (c for c, process in self._processes.items() if c not in self.busy and process.is_alive())
        connection = next(idle, None) or self._start_worker()
        self.busy[connection] = task
        with suppress(OSError):  # the worker has just died, which `next_outcome` reports
            connection.send(task)

    def next_outcome(self) -> Outcome:
        while True:
            connection: Any = wait(list(self.busy))[0]
            try:
                message = connection.recv()
            except (EOFError, OSError):
                cause = f"the worker process died with exit status {self._end_worker(connection)}"
                return failure(self.busy.pop(connection).row, cause)
            if isinstance(message, Outcome):
                del self.busy[connection]
                return message
            if message.getMessage() not in self._logged:
                self._logged.add(message.getMessage())
                logging.getLogger("cutset").log(message.levelno, "%s", message.getMessage())

    def close(self) -> None:
        for connection in list(self._processes):
            self._end_worker(connection)

    def _start_worker(self) -> Any:
        context = multiprocessing.get_context("spawn")  # forking is unsafe beside the progress bar's thread
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _ctrl_c_ignored():
            process.start()
        theirs.close()
        self._processes[ours] = process
        return ours

    def _end_worker(self, connection: Any) -> int | None:
        process = self._processes.pop(connection)
        process.kill()
        process.join()
        connection.close()
        return process.exitcode


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A process started in here inherits that, and leaves Ctrl-C to its parent even while it starts up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


class _Forwarder(QueueHandler):
    def enqueue(self, record: logging.LogRecord) -> None:
        self.queue.send(record)  # type: ignore[attr-defined]


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    logger = logging.getLogger("cutset")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Forwarder(connection))  # type: ignore[arg-type]
    with suppress(EOFError, OSError):
        while True:
            connection.send(run_task(connection.recv()))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
