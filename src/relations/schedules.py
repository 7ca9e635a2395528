"""Active schedules and the two generation schemes, by id and without compiled code."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..common.activity import Activity
from ..common.checker import require_feasible
from ..common.project import Project

Priority = Sequence[str] | Mapping[str, float]
"""An activity list, earlier ids first, or random keys, greater keys first."""


def ready_time(project: Project, activity: Activity, starts: Mapping[str, int]) -> int:
    """The earliest start that the release time and the predecessors' starts allow."""
    ends = (starts[i] + project.activity(i).duration + activity.lags.get(i, 0) for i in activity.after)
    return max(activity.release, max(ends, default=0))


def serial_schedule(project: Project, priority: Priority) -> dict[str, int]:
    """Start the eligible activity of highest priority as early as it fits. The result is active."""
    queue, profile = _Eligible(project, priority), _Profile(project)
    starts: dict[str, int] = {}
    for activity in queue:
        starts[activity.id] = profile.first_fit(activity, ready_time(project, activity, starts))
        profile.book(activity, starts[activity.id])
        queue.release_successors(activity)
    return {activity.id: starts[activity.id] for activity in project.activities}


def parallel_schedule(project: Project, priority: Priority) -> dict[str, int]:
    """Move through time and start, by priority, whatever can start. Nothing waits that could run."""
    queue, profile = _Eligible(project, priority), _Profile(project)
    starts: dict[str, int] = {}
    while eligible := list(queue):
        fits = [profile.first_fit(activity, ready_time(project, activity, starts)) for activity in eligible]
        activity = eligible.pop(fits.index(min(fits)))
        starts[activity.id] = min(fits)
        profile.book(activity, min(fits))
        queue.release_successors(activity)
        for other in eligible:
            queue.push(other)
    return {activity.id: starts[activity.id] for activity in project.activities}


def left_justify(project: Project, starts: Mapping[str, int]) -> dict[str, int]:
    """An active schedule in which nothing starts later. Raises `InfeasibleSchedule` on an infeasible one."""
    feasible = require_feasible(project, starts)
    return serial_schedule(project, sorted(feasible, key=feasible.__getitem__))


def is_active(project: Project, starts: Mapping[str, int]) -> bool:
    """Whether, in this feasible schedule, no activity can start earlier while the others stay."""
    return left_justify(project, starts) == dict(starts)


class _Eligible:
    """The activities whose predecessors have all been scheduled. Iterating removes them, best first."""

    def __init__(self, project: Project, priority: Priority) -> None:
        if sorted(priority) != sorted(activity.id for activity in project.activities):
            raise ValueError("an activity list or a set of keys must name every activity once")
        ranked = sorted(priority, key=lambda id: -priority[id]) if isinstance(priority, Mapping) else priority
        self._ranked = [project.activity(id) for id in ranked]
        self._rank = {id: rank for rank, id in enumerate(ranked)}
        self._waiting = Counter({activity.id: len(activity.after) for activity in project.activities})
        self._successors: dict[str, list[Activity]] = defaultdict(list)
        self._heap: list[int] = []
        for activity in project.activities:
            for other in activity.after:
                self._successors[other].append(activity)
            if not activity.after:
                self.push(activity)

    def __iter__(self) -> Iterator[Activity]:
        while self._heap:
            yield self._ranked[heapq.heappop(self._heap)]

    def push(self, activity: Activity) -> None:
        heapq.heappush(self._heap, self._rank[activity.id])

    def release_successors(self, activity: Activity) -> None:
        for successor in self._successors[activity.id]:
            self._waiting[successor.id] -= 1
            if not self._waiting[successor.id]:
                self.push(successor)


class _Profile:
    """Free capacity as a step function: `free[resource, k]` holds from `times[k]` to the next time."""

    def __init__(self, project: Project) -> None:
        self._row = {resource: row for row, resource in enumerate(project.resources)}
        self._times = np.zeros(2 * len(project.activities) + 1, np.int64)
        self._free = np.zeros((len(self._row), len(self._times)), np.int64)
        self._free[:, 0] = list(project.resources.values())
        self._count = 1

    def first_fit(self, activity: Activity, ready: int) -> int:
        if not activity.duration or not activity.needs:
            return ready
        times = self._times[: self._count]
        first = int(times.searchsorted(ready, "right")) - 1
        short = np.zeros(len(times) - first, bool)
        for resource, units in activity.needs.items():
            short |= self._free[self._row[resource], first : len(times)] < units
        blocked = np.flatnonzero(short) + first
        candidates = np.append(ready, times[blocked + 1])  # the last step is empty, so each has an end
        long_enough = np.append(times[blocked] - candidates[:-1] >= activity.duration, True)
        return int(candidates[long_enough.argmax()])

    def book(self, activity: Activity, start: int) -> None:
        if activity.duration and activity.needs:
            first, end = self._step_at(start), self._step_at(start + activity.duration)
            for resource, units in activity.needs.items():
                self._free[self._row[resource], first:end] -= units

    def _step_at(self, time: int) -> int:
        count = self._count
        step = int(self._times[:count].searchsorted(time))
        if step == count or self._times[step] != time:
            self._times[step + 1 : count + 1] = self._times[step:count]
            self._free[:, step : count + 1] = self._free[:, step - 1 : count]
            self._times[step], self._count = time, count + 1
        return step
