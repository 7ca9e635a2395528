"""One run of CP-SAT, which Ctrl-C stops as it would stop any Python code."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ..common.arguments import available_cores
from ..common.checker import Schedule
from .model import IntervalModel

_POLL = 0.02  # seconds between looks at the solver's thread
_GRACE = 0.25  # seconds that CP-SAT gets to keep its time limit, and to wind down when told to stop


def require_ortools() -> None:
    """Raise `ImportError`, saying how to install OR-Tools, unless it can be loaded."""
    try:
        import_module("ortools.sat.python.cp_model")
    except ImportError as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None  # an extension module reports Ctrl-C as a failed import
        raise ImportError(
            f"CP-SAT needs OR-Tools, which could not be loaded ({error}). "
            "Install it with `pip install ortools`, or install cutset with its `verify` extra.",
            name="ortools",
        ) from error


@dataclass(frozen=True)
class Outcome:
    """How a run ended. A run that was told to stop proves nothing here: `infeasible` is false, `bound` 0."""

    infeasible: bool
    bound: int
    branches: int


class Search:
    """CP-SAT with its default parameters on a model, except that it does not probe calendars.

    `on_schedule(schedule)` and `on_bound(bound)` are called one at a time from CP-SAT's threads, and stop the
    run by returning true. What they raise is raised again by `run`.
    """

    def __init__(
        self,
        model: IntervalModel,
        on_schedule: Callable[[Schedule], object],
        on_bound: Callable[[int], object] | None = None,
    ) -> None:
        from ortools.sat.python import cp_model

        search = self

        class Solutions(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                search._relay(on_schedule, model.schedule(self))

        self._model, self._on_calendars = model.model, bool(model.project.calendars)
        self._solutions = Solutions()
        self._solver: Any = cp_model.CpSolver()
        if on_bound:
            self._solver.best_bound_callback = lambda bound: self._relay(on_bound, round(bound))
        self._turn = threading.Lock()
        self._finished = threading.Event()
        self._stopped = False
        self._stop_at = math.inf
        self._status = ""
        self._error: BaseException | None = None

    def run(self, *, time_limit: float | None, seed: int, workers: int | None) -> Outcome:
        parameters = self._solver.parameters
        parameters.num_workers = workers or available_cores()
        parameters.random_seed = (seed + 1) % 2**31  # our default, 0, gives CP-SAT's default, 1
        if self._on_calendars:  # probing each edge of each break takes longer than the search
            parameters.cp_model_probing_level = 0
        # CP-SAT's own handler would swallow Ctrl-C and end the run as if its time were up.
        parameters.catch_sigint_signal = False
        if time_limit is not None:
            parameters.max_time_in_seconds = max(time_limit, 0.0)
            self.stop_within(max(time_limit, 0.0) + _GRACE)
        try:
            threading.Thread(target=self._solve, name="cutset-cpsat", daemon=True).start()
            while not self._finished.wait(_POLL):
                if time.monotonic() > self._stop_at:
                    self._wind_down()
                    break
        except BaseException:
            self._wind_down()
            raise
        return self._outcome()

    def stop_within(self, seconds: float) -> None:
        self._stop_at = min(self._stop_at, time.monotonic() + seconds)

    def _stop(self) -> None:
        self._stopped = True
        self._solver.stop_search()

    def _solve(self) -> None:
        try:
            self._status = self._solver.status_name(self._solver.solve(self._model, self._solutions))
        except BaseException as error:
            self._error = error
        finally:
            self._finished.set()

    def _relay(self, listener: Callable[[Any], object], news: Any) -> None:
        with self._turn:
            try:
                if self._stopped or listener(news):
                    self._stop()
            except BaseException as error:
                self._error = error
                self._stop()

    def _wind_down(self) -> None:
        """Ask again and again, because a request is lost if it comes before CP-SAT has started.

        Some steps of its presolve never listen. It is left to end those alone, and is heard no more.
        """
        deadline = time.monotonic() + _GRACE
        while not self._finished.is_set() and time.monotonic() < deadline:
            self._stop()
            self._finished.wait(_POLL)

    def _outcome(self) -> Outcome:
        with self._turn:  # a listener may still be at work
            if self._error:
                raise self._error
        if not self._finished.is_set():
            return Outcome(infeasible=False, bound=0, branches=0)
        if self._status == "MODEL_INVALID":
            raise ValueError(f"CP-SAT cannot take this project: {self._solver.solution_info()}")
        has_bound = not self._stopped and self._status in ("OPTIMAL", "FEASIBLE")
        return Outcome(
            infeasible=not self._stopped and self._status == "INFEASIBLE",
            bound=round(self._solver.best_objective_bound) if has_bound else 0,
            branches=self._solver.num_branches,
        )
