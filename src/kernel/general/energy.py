"""A lower bound from each resource's work, which its supply must cover between the breaks."""

from __future__ import annotations

from operator import mul

import numpy as np

from ..jit import Array
from .calendars import NEVER
from .problem import Problem

_RESOURCES = 8  # the busiest ones


def energy_bound(problem: Problem, head: Array) -> int:
    """`head` are earliest starts. The result is past the horizon if the supply never covers the work."""
    load = problem.duration.astype(float) @ problem.demand / np.maximum(problem.supply.max(axis=0), 1)
    busiest = (-load).argsort()[: _RESOURCES if problem.anchored else 1]
    return min(max((_covered_at(problem, head, r) for r in busiest.tolist()), default=0), problem.horizon + 1)


def _covered_at(problem: Problem, head: Array, resource: int) -> int:
    """If all users have one calendar, only its working periods count."""
    users = np.flatnonzero(problem.demand[:, resource])
    if not len(users):
        return 0
    work = sum(map(mul, problem.duration[users].tolist(), problem.demand[users, resource].tolist()))
    calendar = int(problem.calendar[users[0]]) if np.ptp(problem.calendar[users]) == 0 else -1
    supply = problem.supply[:, resource]
    rows = np.flatnonzero(np.append(True, supply[1:] != supply[:-1]))
    times = np.append(np.maximum(problem.supply_time[rows], head[users].min()), NEVER)
    clock = problem.calendars.worked(calendar, times).tolist()
    for units, begin, end in zip(supply[rows].tolist(), clock, clock[1:], strict=False):
        if units * (end - begin) >= work:
            reading = np.array([min(begin - (-work // units), NEVER // 2)])
            return int(problem.calendars.reaches(calendar, reading)[0] + problem.cooldown[users].min())
        work -= units * (end - begin)
    return NEVER
