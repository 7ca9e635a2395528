"""Overload checks: the activities whose windows lie in an interval need more work than it can supply."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..jit import Array
from .calendars import LOST, NO_CALENDAR
from .network import GeneralNetwork

_MAX_SCALE = 2**19  # times a horizon of up to 2**42, this stays inside int64
_CELLS = 2_000_000  # intervals times activities in one check, about; beyond that some beginnings are skipped


class _Lane(NamedTuple):
    """Weights that add up to at most `supply` from each of `times` on. Their users work only when `calendar`
    does."""

    users: Array
    work: Array
    calendar: int
    times: Array
    supply: Array


class Energy:
    """Each resource gives two lanes: its demands, and one for each activity that needs more than half of
    it."""

    def __init__(self, net: GeneralNetwork) -> None:
        self._net, self._problem = net, (problem := net.problem)
        self._lanes: list[_Lane] = []
        self._rests_whenever = cache(problem.calendars.rests_whenever)  # most lanes ask the same
        for demand, supply in zip(problem.demand.T, problem.supply.T, strict=True):
            capacity = int(supply.max())
            divisor = (
                capacity // _MAX_SCALE + 1
            )  # rounding every share down keeps their sum within the supply
            self._add_lane(demand // divisor, supply // divisor)
            if capacity > 1:
                self._add_lane(2 * demand > capacity, 2 * supply > capacity)
        self._stride = sum(len(lane.users) ** 2 for lane in self._lanes) // _CELLS + 1

    def _add_lane(self, weights: Array, supply: Array) -> None:
        problem, users = self._problem, np.flatnonzero(weights)
        if len(users) > 1:
            rows = np.flatnonzero(np.append(True, supply[1:] != supply[:-1]))
            work, times = weights[users] * problem.duration[users], np.maximum(problem.supply_time[rows], 0)
            self._lanes.append(_Lane(users, work, self._shared_breaks(users), times, supply[rows]))

    def _shared_breaks(self, users: Array) -> int:
        """The calendar, of those of the users, with the most time in breaks that all of them have."""
        calendars, own = self._problem.calendars, np.unique(self._problem.calendar[users]).tolist()
        if own[0] == NO_CALENDAR:
            return NO_CALENDAR
        least = min(own, key=lambda calendar: calendars.breaks[calendars.first[calendar + 1] - 1, LOST])
        return least if all(self._rests_whenever(other, least) for other in own) else NO_CALENDAR

    def overloaded(self, makespan: int) -> bool:
        """True only if no schedule is so short."""
        if not (latest := self._net.latest(makespan)):
            return True
        earliest_start, latest_finish = self._net.head, latest[1]
        for lane in self._lanes:
            order = latest_finish[lane.users].argsort()
            begins, ends = earliest_start[lane.users[order]], latest_finish[lane.users[order]]
            froms = np.unique(begins)[:: self._stride, None]
            work = (lane.work[order] * (begins >= froms)).cumsum(axis=1)
            if (work > np.maximum(self._supplied(lane, ends) - self._supplied(lane, froms), 0)).any():
                return True
        return False

    def _supplied(self, lane: _Lane, until: Array) -> Array:
        """What the lane supplies from time 0 until each of these times."""
        worked = self._problem.calendars.worked
        clock, row = worked(lane.calendar, lane.times), lane.times.searchsorted(until, "right") - 1
        before = np.append(0, (np.diff(clock) * lane.supply[:-1]).cumsum())
        return before[row] + (worked(lane.calendar, until) - clock[row]) * lane.supply[row]
