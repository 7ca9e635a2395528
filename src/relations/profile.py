"""What is left of each resource over time, and where an activity first fits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..common.activity import Activity
from .cycles import Direction
from .timing import Timing


class Profile:
    """`latest` is the latest time that will be asked about, if that may be past the project's horizon."""

    def __init__(self, timing: Timing, latest: int = 0) -> None:
        project = timing.project
        self._timing, self._forward = timing, Direction(timing)
        self._never = 2**62 if latest < 2**61 else 16 * latest  # past 64 bits, numpy holds Python's integers
        users = Counter(resource for activity in project.activities for resource in activity.needs)
        self._free = {
            r: _Steps({0: project.resources[r], **project.availability.get(r, {})}, count, self._never)
            for r, count in users.items()
        }

    def first_fit(self, activity: Activity, ready: int) -> int | None:
        """The first start from `ready` on that its calendar, its links to itself and the resources allow."""
        for begin, end in self._gaps(activity, ready):
            start = self._forward.allowed(activity.id, begin)
            if start is None or self._timing.point(activity.id, "F", start) <= end:
                return start
        return None

    def book(self, activity: Activity, start: int) -> None:
        finish = self._timing.point(activity.id, "F", start)
        for resource, units in activity.needs.items() if activity.duration else ():
            self._free[resource].take(start, finish, units)

    def _gaps(self, activity: Activity, ready: int) -> Iterator[tuple[int, int]]:
        """The stretches from `ready` on in which all its demands are met, if as long as its duration."""
        needs = activity.needs if activity.duration else {}
        shortages = [self._free[resource].shortages(ready, units) for resource, units in needs.items()]
        edges = np.concatenate([[ready, ready], *shortages, [self._never, self._never]])
        begins, ends = np.sort(edges[::2])[1:], np.sort(edges[1::2])[:-1]
        # Where the kth shortage to end does so before one more has begun, all that have begun are over.
        for gap in np.flatnonzero(begins - ends >= activity.duration):
            yield int(ends[gap]), int(begins[gap])


class _Steps:
    """A step function: `units[k]` are free from `times[k]` to the next time."""

    def __init__(self, steps: Mapping[int, int], bookings: int, never: int) -> None:
        self._count = count = len(steps)
        self._times = np.full(count + 2 * bookings + 1, never)
        self._units = np.zeros(len(self._times), np.int64)
        self._times[:count], self._units[:count] = list(steps), list(steps.values())

    def shortages(self, ready: int, units: int) -> Any:
        """The times from `ready` on at which fewer than these units begin and cease to be free, in turn."""
        first = self._times.searchsorted(ready, "right") - 1
        short = np.zeros(self._count - first + 2, bool)
        np.less(self._units[first : self._count], units, out=short[1:-1])
        edges = self._times[first:][(short[1:] != short[:-1]).nonzero()]
        if short[1]:
            edges[0] = ready
        return edges

    def take(self, start: int, finish: int, units: int) -> None:
        first = self._step_at(start)
        self._units[first : self._step_at(finish)] -= units

    def _step_at(self, time: int) -> int:
        count, step = self._count, int(self._times.searchsorted(time))
        if self._times[step] != time:
            self._times[step + 1 : count + 1] = self._times[step:count]
            self._units[step : count + 1] = self._units[step - 1 : count]
            self._times[step], self._count = time, count + 1
        return step
