"""Solving a project that was translated from a plan, so that what is proved holds for the plan itself."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ..common.checker import Schedule, check, feasible_schedule
from ..common.project import Project
from ..common.result import Infeasible, Interrupted, NoSchedule, Progress, Result, Unsolved
from ..formats.plan import Translation, carry, without_translation

Listener = Callable[[Progress], object] | None

_PROBE = 1 / 3  # the share of what is left that one question about an allowance may take
_LEAST_SECONDS = 1.0  # for a second run that must give a schedule


@dataclass
class PlanRun:
    """Several calls of `solve` that share one set of limits: "time_limit", "schedules" and "nodes"."""

    solve: Callable[..., Result]
    translation: Translation
    limits: dict[str, Any]
    callback: Listener
    monitor: Listener
    spent: dict[str, Any] = field(default_factory=lambda: {"seconds": 0.0, "schedules": 0, "nodes": 0})

    def result(self, project: Project, start_from: Schedule | None) -> Result:
        late = self.translation.options.allow_late and self.translation.deadlines
        try:
            return self._finished(
                self._least_late(project, start_from) if late else self._shortest(project, start_from)
            )
        except Interrupted as interrupt:
            raise Interrupted(self._finished(interrupt.result)) from None
        except Unsolved as error:
            if isinstance(error, Infeasible):
                error.conflict = self.translation.reworded(error.project, error.conflict)
            error.project = project
            vars(error).update(self.spent)
            raise

    def _finished(self, result: Result) -> Result:
        return replace(result, project=carry(result.project, self.translation), **self.spent)

    def _least_late(self, project: Project, start_from: Schedule | None) -> Result:
        """Bisects for the least allowance that, added to every deadline, leaves a schedule."""
        plan = self.translation
        free = plan.with_allowance(project, None)
        if start_from is None:
            try:
                start_from = self._any(project)
            except Unsolved as error:
                proved = isinstance(error, Infeasible)
                return self._narrowed(project, self._any(free, 1), 1, proved)
        if not check(project, *start_from):
            return self._shortest(project, start_from)
        return self._narrowed(project, feasible_schedule(free, *start_from), 0, True)

    def _narrowed(self, project: Project, best: Schedule, least: int, proved: bool) -> Result:
        plan = self.translation
        try:
            while least < (enough := self._allowance_for(best)):
                middle = (least + enough) // 2
                try:
                    best = self._any(plan.with_allowance(project, middle))
                except Unsolved as error:
                    least, proved = middle + 1, proved and isinstance(error, Infeasible)
        except KeyboardInterrupt:
            self.limits["time_limit"] = 0
            raise Interrupted(self._with_allowance(project, best, proved=False)) from None
        return self._with_allowance(project, best, proved)

    def _allowance_for(self, schedule: Schedule) -> int:
        return self.translation.choosing(schedule.modes).allowance_for(schedule.starts)

    def _with_allowance(self, project: Project, best: Schedule, proved: bool) -> Result:
        plan = self.translation
        if allowance := self._allowance_for(best):
            least = "the least that works" if proved else "and it is not proved that less would not work"
            note = f"every deadline was given an allowance of {plan.length(allowance)}, {least}"
            self.translation = replace(plan, notes=[*plan.notes, note])
        return self._shortest(plan.with_allowance(project, allowance), best)

    def _any(self, project: Project, share: float = _PROBE) -> Schedule:
        """The first schedule that is found."""
        listeners = self.callback, self.monitor
        self.callback, self.monitor = lambda _: True, None
        try:
            return _schedule(self._shortest(project, None, share))
        except Interrupted:
            raise KeyboardInterrupt from None  # its schedule answers another question
        finally:
            self.callback, self.monitor = listeners

    def _shortest(self, project: Project, start_from: Schedule | None, share: float = 1) -> Result:
        """A link that was given to one task of a summary may cost time, so bounds must do without it."""
        relaxed = self.translation.relaxed(project)
        if relaxed is None:
            return self._within_reach(project, start_from, share, self.callback, self.monitor)
        start_from = start_from and feasible_schedule(project, *start_from)
        try:
            stop = self.callback if share < 1 else None
            loose = self._within_reach(relaxed, start_from, share / 2, stop, None)
        except NoSchedule as error:
            return self._above(error.lower_bound or 0, project, start_from, share)
        except Interrupted as interrupt:
            self.limits["time_limit"] = 0
            raise Interrupted(self._above(interrupt.result.lower_bound, project, start_from, share)) from None
        start_from = start_from if check(project, *_schedule(loose)) else _schedule(loose)
        return self._above(loose.lower_bound, project, start_from, share)

    def _above(self, bound: int, project: Project, start_from: Schedule | None, share: float) -> Result:
        """Solves the project, but believes no lower bound other than this one."""

        def callback(progress: Progress) -> bool:
            stop = self.callback and self.callback(replace(progress, lower_bound=bound))
            return bool(stop) or progress.makespan <= bound

        def monitor(progress: Progress) -> object:
            return self.monitor and self.monitor(replace(progress, lower_bound=bound))

        def bounded(result: Result) -> Result:
            steps = {
                progress.makespan: replace(progress, lower_bound=bound) for progress in result.history[::-1]
            }
            return replace(result, lower_bound=bound, history=tuple(steps.values())[::-1])

        try:
            return bounded(self._within_reach(project, start_from, share, callback, monitor))
        except Interrupted as interrupt:
            raise Interrupted(bounded(interrupt.result)) from None
        except Unsolved as error:
            raise _no_schedule(error, bound) from None

    def _within_reach(
        self, project: Project, start_from: Schedule | None, share: float, *listeners: Listener
    ) -> Result:
        """A shortest schedule ends while the calendars' breaks are known. A poor one may not."""
        result, reach = self._once(project, start_from, share, *listeners), self.translation.timeline.reach
        if reach is None or result.makespan <= reach:
            return result
        due = [
            replace(a, deadline=reach if a.deadline is None else min(a.deadline, reach))
            for a in project.activities
        ]
        self.limits["time_limit"] = max(self.limits["time_limit"], self.spent["seconds"] + _LEAST_SECONDS)
        try:
            inside = self._once(replace(project, activities=tuple(due)), None, share, *listeners)
        except Unsolved as error:
            raise _no_schedule(error, min(result.lower_bound, reach)) from None
        return replace(inside, project=project)

    def _once(
        self,
        project: Project,
        start_from: Schedule | None,
        share: float,
        callback: Listener = None,
        monitor: Listener = None,
    ) -> Result:
        bare = without_translation(project)
        limits = {"time_limit": max(self.limits["time_limit"] - self.spent["seconds"], 0) * share}
        for name, least in (("schedules", 1), ("nodes", 0)):
            if self.limits[name] is not None:
                limits[name] = max(math.ceil((self.limits[name] - self.spent[name]) * share), least)
        starts, modes = start_from or (None, None)
        try:
            result = self.solve(
                bare, **limits, start_from=starts, modes=modes, callback=callback, monitor=monitor
            )
        except Interrupted as interrupt:
            self._count(interrupt.result)
            raise
        except Unsolved as error:
            self._count(error)
            raise
        self._count(result)
        return replace(result, project=project) if result.project is bare else result

    def _count(self, outcome: Result | Unsolved) -> None:
        for name in self.spent:
            self.spent[name] += getattr(outcome, name)


def _schedule(result: Result) -> Schedule:
    return Schedule(dict(result.starts), dict(result.modes))


def _no_schedule(error: Unsolved, bound: int) -> NoSchedule:
    """What a project that demands more than the plan does cannot prove."""
    unknown = NoSchedule(error.project, bound)
    unknown.method = error.method
    return unknown
