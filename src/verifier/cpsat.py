"""`method="cpsat"`: CP-SAT on the interval model, with no help from our solvers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from functools import partial

from ..common.checker import Schedule, feasible_schedule, require_feasible
from ..common.project import Modes, Project, horizon
from ..common.result import Infeasible, Interrupted, NoSchedule, Progress, Result, Unsolved
from .fallback import likely_horizon, one_at_a_time
from .model import IntervalModel, OutOfTime
from .search import Search, require_ortools


def solve_cpsat(
    project: Project,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    start_from: Mapping[str, int] | None = None,
    modes: Modes | None = None,
    report: Callable[[Progress], object] | None = None,
) -> Result:
    """CP-SAT's best schedule and bound. Until it has a schedule, the activities run one at a time.

    Where that breaks a rule, the run may end in `NoSchedule`, or in `Infeasible`, which has no conflict yet.

    `report` hears of each improvement and stops the run by returning true. Loading OR-Tools is outside
    `time_limit` and `Result.seconds`, as compiling is for our solvers; building the model is inside.
    """
    given = None if start_from is None else feasible_schedule(project, start_from, modes)
    known = filter(None, [given, one_at_a_time(project)])
    best = _Best(project, min(known, key=lambda s: project.makespan(*s), default=Schedule({}, {})), report)
    try:
        require_ortools()
        if not best.begin():
            for deadline in _deadlines(best):
                model = IntervalModel(project, deadline, best.left_of(time_limit))
                if given and best.makespan <= deadline:
                    model.hint(Schedule(best.starts, best.modes))
                offer_bound = partial(best.offer_bound, deadline=deadline)
                search = Search(model, best.offer_schedule, offer_bound)
                outcome = search.run(time_limit=best.left_of(time_limit), seed=seed, workers=workers)
                best.nodes += outcome.branches
                if not outcome.infeasible:
                    offer_bound(outcome.bound)
                    break
            else:
                if best.starts:
                    raise RuntimeError("CP-SAT calls a project infeasible that has a checked schedule")
                raise best.with_effort(Infeasible(project))
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        if not best.starts:
            raise
        raise Interrupted(best.result()) from None
    if not best.starts:
        raise best.with_effort(NoSchedule(project, best.lower_bound))
    return best.result()


def _deadlines(best: _Best) -> list[int]:
    """Calendars may run for years past the plan, and each break costs CP-SAT time, so try without those."""
    project = best.project
    safe = int(min(best.makespan, horizon(project)))
    if best.starts or not project.calendars:
        return [safe]
    return sorted({min(likely_horizon(project), safe), safe})


class _Best:
    """The best schedule and bound so far, and how they moved. `starts` is empty until there is a schedule."""

    def __init__(
        self, project: Project, first: Schedule, report: Callable[[Progress], object] | None
    ) -> None:
        self.project = project
        self.starts, self.modes = first
        self.makespan = project.makespan(*first) if self.starts else math.inf
        self.lower_bound = self.schedules = self.nodes = 0
        self._report = report
        self._history: list[Progress] = []
        self._began = time.perf_counter()

    def begin(self) -> bool:
        """Start the clock and report the first schedule. True if the listener wants no more."""
        self._began = time.perf_counter()
        return self._record()

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def left_of(self, limit: float | None) -> float | None:
        return None if limit is None else limit - self.seconds()

    def offer_schedule(self, schedule: Schedule) -> bool:
        self.schedules += 1
        makespan = self.project.makespan(*schedule)
        if makespan >= self.makespan:
            return False
        (self.starts, self.modes), self.makespan = schedule, makespan
        return self._record()

    def offer_bound(self, bound: int, deadline: int) -> bool:
        """A model says nothing about schedules that end after its deadline."""
        bound = int(min(bound, self.makespan, deadline + 1))
        if bound <= self.lower_bound:
            return False
        self.lower_bound = bound
        return self._record()

    def _record(self) -> bool:
        if not self.starts:
            return False
        progress = Progress(
            seconds=self.seconds(),
            makespan=int(self.makespan),
            lower_bound=self.lower_bound,
            schedules=self.schedules,
            nodes=self.nodes,
        )
        self._history.append(progress)
        return bool(self._report and self._report(progress))

    def with_effort(self, outcome: Unsolved) -> Unsolved:
        outcome.nodes, outcome.seconds, outcome.method = self.nodes, self.seconds(), "cpsat"
        return outcome

    def result(self) -> Result:
        starts = {activity.id: self.starts[activity.id] for activity in self.project.activities}
        if self.schedules:  # it may be CP-SAT's, which is not believed unchecked
            require_feasible(self.project, starts, self.modes)
        return Result(
            project=self.project,
            starts=starts,
            modes=self.modes,
            makespan=int(self.makespan),
            lower_bound=self.lower_bound,
            schedules=self.schedules,
            nodes=self.nodes,
            seconds=self.seconds(),
            method="cpsat",
            history=tuple(self._history),
        )
