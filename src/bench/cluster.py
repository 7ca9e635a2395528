"""Run tasks on a Dask cluster. Projects travel inside the tasks, so the workers need no shared files."""

from __future__ import annotations

import logging
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from itertools import islice
from typing import Any

from .pool import Runner
from .rows import Row
from .tasks import Outcome, Task, failure, run_task

_IN_FLIGHT = 1000  # enough to keep a large cluster busy, without holding every project in memory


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
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"{address}: no Dask scheduler answers there: {error}") from None
    try:
        _check_workers(client)
        yield partial(_run, client, address, jobs or _IN_FLIGHT)
    finally:
        client.close()


def _check_workers(client: Any) -> None:
    versions = client.run(version, "cutset", on_error="return")
    if not versions:
        logging.getLogger("cutset").warning("The cluster has no workers yet. Waiting for one.")
    for worker, theirs in versions.items():
        if not isinstance(theirs, OSError) and theirs != version("cutset"):  # OSError: it has just left
            found = f"cutset {theirs}" if isinstance(theirs, str) else "no cutset"
            raise ValueError(
                f"the Dask worker {worker} has {found}; install cutset {version('cutset')} there"
            )


def _run(client: Any, address: str, window: int, tasks: Iterable[Task]) -> Generator[Outcome, None, None]:
    from distributed import as_completed

    waiting = iter(tasks)
    rows: dict[Any, Row] = {}
    finished = as_completed(loop=client.loop)
    while True:
        for task in islice(waiting, window - len(rows)):
            if client.status != "running":
                raise _lost(address)
            future = client.submit(run_task, task, pure=False)
            rows[future] = task.row
            finished.add(future)
        if not rows:
            return
        future = next(finished)
        yield _outcome(future, rows.pop(future), address)


def _outcome(future: Any, row: Row, address: str) -> Outcome:
    """The scheduler hands a dead worker's tasks to another. It gives up on one that kills several."""
    try:
        return future.result()
    except CancelledError:
        raise _lost(address) from None
    except Exception as error:
        if future.status != "error":
            raise _lost(address) from None
        return failure(row, f"failed on the cluster: {type(error).__name__}: {error}")
    finally:
        future.release()


def _lost(address: str) -> OSError:
    return OSError(f"{address}: the connection to the Dask scheduler was lost")
