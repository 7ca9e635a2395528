"""Where a cycle of arcs comes to rest, without going round it once for each period."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

from .timing import Arc, Timing

_MARGIN = 2  # `Timing` looks a period to each side of a time, so this near to a break it may bend


class Direction:
    """Forward, arcs push their targets later. Backward, they pull their sources earlier.

    Backward, every time is negated, so that in both directions times only rise.
    """

    def __init__(self, timing: Timing, forward: bool = True) -> None:
        self.timing, self.forward = timing, forward
        self._edges = cache(self._edges_of)

    def ends(self, arc: Arc) -> tuple[str, str]:
        """The activity that pushes, and the one that is pushed."""
        return (arc.source, arc.target) if self.forward else (arc.target, arc.source)

    def push(self, arc: Arc, time: int) -> int:
        return self.timing.earliest(arc, time) if self.forward else -self.timing.latest(arc, -time)

    def allowed(self, id: str, time: int) -> int | None:
        """The first start from `time` on that the activity's calendar and its links to itself allow."""
        timing = self.timing
        start: int | None = (
            timing.first_start(id, "S", time) if self.forward else -timing.last_start(id, "S", -time)
        )
        loops = [arc for arc in timing.into[id] if arc.source == id]
        while start is not None and (loop := next((k for k in loops if self.push(k, start) > start), None)):
            start = self.settle([loop], start)
        return start

    def settle(self, cycle: Sequence[Arc], time: int) -> int | None:
        """The first start from `time` on that the cycle does not push on, or None if it always does.

        While none of its times meets the edge of a break, a cycle that gains goes on gaining as much.
        """
        if self._always_gains(cycle):
            return None
        while (pushed := self._round(cycle, time)) > time:
            room = min(self._room(cycle, time), default=math.inf)
            if room == math.inf:
                return None
            jump = int(room) - _MARGIN
            steady = jump > 0 and self._round(cycle, time + jump) == pushed + jump
            time = pushed + jump if steady else pushed
        return time

    def _round(self, cycle: Sequence[Arc], time: int) -> int:
        for arc in cycle:
            time = self.push(arc, time)
        return time

    def _always_gains(self, cycle: Sequence[Arc]) -> bool:
        """Whether its length is positive on one clock: plain time, or the working time of a calendar."""
        terms = [(arc.calendar, arc.lag) for arc in cycle]
        arcs = cycle if self.forward else cycle[::-1]
        for arc, following in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
            sign = (following.kind[0] == "F") - (arc.kind[1] == "F")
            terms.append((self.timing.calendar[arc.target], sign * self.timing.duration[arc.target]))
        clocks = {calendar for calendar, periods in terms if periods < 0} or {None}
        if len(clocks) > 1:
            return False
        (clock,) = clocks
        return sum(periods for calendar, periods in terms if clock in (None, calendar)) > 0

    def _room(self, cycle: Sequence[Arc], time: int) -> Iterator[int]:
        """For each time that a round passes, how far it is from the next edge of a break."""
        timing = self.timing
        for arc in cycle:
            near, far = (time, time := self.push(arc, time))
            source, target = (near, far) if self.forward else (-far, -near)
            bound = timing.least(arc, source) if self.forward else timing.most(arc, target)
            ends = timing.point(arc.source, "F", source), timing.point(arc.target, "F", target)
            for name in {arc.calendar, timing.calendar[arc.source], timing.calendar[arc.target]} - {None}:
                edges = self._edges(name)
                for point in (source, target, bound, *ends):
                    if self.forward and (k := bisect_left(edges, point - _MARGIN)) < len(edges):
                        yield edges[k] - point
                    elif not self.forward and (k := bisect_right(edges, point + _MARGIN)):
                        yield point - edges[k - 1]

    def _edges_of(self, calendar: str) -> list[int]:
        return list(chain.from_iterable(self.timing.project.calendars[calendar].breaks))
