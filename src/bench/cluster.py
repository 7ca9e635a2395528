"""Run tasks on a Dask cluster. Projects travel inside the tasks, so the workers need no shared files."""

from __future__ import annotations

import logging
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from .pool import Runner
from .rows import Row
from .tasks import Outcome, Task, failure, run_task

_IN_FLIGHT = 1000  # enough to keep a large cluster busy, without holding every project in memory
_LOOK_EVERY = 2.0  # seconds without an outcome after which the cluster is asked for its workers


@contextmanager
def connect(address: str, jobs: int | None = None) -> Iterator[Runner]:
    """A runner that keeps up to `jobs` tasks on the cluster whose scheduler is at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask, which comes with the extra 'cluster': pip install 'dask[distributed]'"
        ) from None
    if not address.strip():
        raise ValueError("--scheduler needs an address such as tcp://127.0.0.1:8786")
    with _dask_log_silenced():
        with _faults_as(f"{address}: no Dask scheduler answers there"):
            client = Client(address, set_as_default=False)
        try:
            cluster = _Cluster(client, address)
            cluster.check_workers()
            yield partial(cluster.run, jobs or _IN_FLIGHT)
        finally:
            with suppress(Exception):  # the connection may be gone, which has been reported
                client.close()


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._lost = f"{address}: the connection to the Dask scheduler was lost"
        self._said_empty = False

    def check_workers(self) -> None:
        """Refuse a wrong worker before any work is done. Each task checks again, for latecomers."""
        with _faults_as(self._lost):
            versions = self._client.run(version, "cutset", on_error="return")
        for worker, theirs in versions.items():
            if not isinstance(theirs, OSError) and theirs != version("cutset"):  # OSError: it has just left
                raise _wrong_version(worker, theirs)
        self._mention_if_empty()

    def run(self, window: int, tasks: Iterable[Task]) -> Generator[Outcome, None, None]:
        waiting, guarded = iter(tasks), _guarded(version("cutset"))
        rows: dict[Any, Row] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        while True:
            for task in islice(waiting, window - len(rows)):
                self._require_connection()
                with _faults_as(self._lost):
                    future = self._client.submit(guarded, pickle.dumps((run_task, task)), pure=False)
                rows[future] = task.row
                future.add_done_callback(finished.put)
            if not rows:
                return
            future = self._next(finished)
            yield self._outcome(future, rows.pop(future))

    def _next(self, finished: SimpleQueue[Any]) -> Any:
        while True:
            with suppress(Empty):
                return finished.get(timeout=_LOOK_EVERY)
            self._mention_if_empty()

    def _mention_if_empty(self) -> None:
        self._require_connection()
        with _faults_as(self._lost):
            empty = not self._client.nthreads()
        if empty and not self._said_empty:
            logging.getLogger("cutset").warning("The cluster has no workers. Waiting for one; Ctrl-C stops.")
        self._said_empty = empty

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise OSError(self._lost)

    def _outcome(self, future: Any, row: Row) -> Outcome:
        """The scheduler hands a dead worker's tasks to another. It gives up on one that kills several."""
        try:
            reply = future.result()
        except CancelledError:
            raise OSError(self._lost) from None
        except Exception as error:
            if future.status != "error":
                raise OSError(self._lost) from None
            return failure(row, f"failed on the cluster: {type(error).__name__}: {error}")
        finally:
            future.release()
        if isinstance(reply, bytes):
            return pickle.loads(reply)
        raise _wrong_version(*reply)


def _guarded(ours: str) -> Callable[[bytes], bytes | tuple[str, str | None]]:
    """The function that a worker runs: the pickled outcome, or else the worker's address and version.

    A nested function travels whole, so it also runs where cutset is missing.
    """

    def solve_with_cutset(work: bytes) -> bytes | tuple[str, str | None]:
        from importlib import metadata

        from distributed import get_worker

        try:
            theirs = metadata.version("cutset")
        except ImportError:
            theirs = None
        if theirs != ours:
            return get_worker().address, theirs
        function, task = pickle.loads(work)
        return pickle.dumps(function(task))

    return solve_with_cutset


def _wrong_version(worker: str, theirs: object) -> ValueError:
    found = f"cutset {theirs}" if isinstance(theirs, str) else "no cutset"
    return ValueError(f"the Dask worker {worker} has {found}; install cutset {version('cutset')} there")


@contextmanager
def _faults_as(message: str) -> Iterator[None]:
    """Dask reports a faulty address or connection with exceptions of many unrelated types."""
    try:
        yield
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise OSError(f"{message}: {cause}") from None


@contextmanager
def _dask_log_silenced() -> Iterator[None]:
    """Dask also logs each such fault, with a traceback."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado.application")
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
