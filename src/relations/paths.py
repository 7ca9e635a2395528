"""The earliest and the latest starts that a network of arcs allows, cycles included."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping

from ..common.conflict import statement
from ..common.result import Infeasible
from .components import components
from .cycles import Direction
from .timing import Arc, Timing


def earliest(timing: Timing, releases: Mapping[str, int] | None = None) -> dict[str, int]:
    """The earliest starts, with these further release times. A cycle that gains raises `Infeasible`."""
    more = releases or {}
    starts = {
        a.id: timing.first_start(a.id, "S", max(a.release, more.get(a.id, 0)))
        for a in timing.project.activities
    }
    return _Passes(Direction(timing), starts).run()


def latest(timing: Timing, finishes: Mapping[str, int]) -> dict[str, int]:
    """The latest starts with which each activity ends by its time in `finishes`. There must be some."""
    negated = {id: -timing.last_start(id, "F", finish) for id, finish in finishes.items()}
    return {id: -time for id, time in _Passes(Direction(timing, forward=False), negated).run().items()}


class _Passes:
    """Raises `times` until no arc pushes: one component at a time, by Bellman and Ford's method."""

    def __init__(self, direction: Direction, times: dict[str, int]) -> None:
        self._direction, self._times = direction, times
        self._pushed: dict[str, list[tuple[Arc, str]]] = {id: [] for id in times}
        self._pushers: dict[str, list[str]] = {id: [] for id in times}
        for arc in direction.timing.arcs():
            tail, head = direction.ends(arc)
            self._pushed[tail].append((arc, head))
            self._pushers[head].append(tail)

    def run(self) -> dict[str, int]:
        for group in components(self._pushers):
            self._relax(group if len(group) == 1 else self._in_order(group))
        return self._times

    def _in_order(self, group: list[str]) -> list[str]:
        """Along the arcs that lead on in time, so that one pass does most of the work."""
        pushers: dict[str, list[str]] = {id: [] for id in group}
        for tail in group:
            for arc, head in self._pushed[tail]:
                if head in pushers and arc.lag >= 0 and not arc.maximum:
                    pushers[head].append(tail)
        return [id for part in components(pushers) for id in reversed(part)]

    def _relax(self, group: list[str]) -> None:
        times, push, members = self._times, self._direction.push, set(group)
        queue, queued = deque(group), set(group)
        causes: dict[str, Arc] = {}
        steps = 0
        while queue:
            queued.remove(tail := queue.popleft())
            raised = []
            for arc, head in self._pushed[tail]:
                if (time := push(arc, times[tail])) > times[head]:
                    times[head] = time
                    if head in members:
                        causes[head] = arc
                        raised.append(head)
            steps += 1
            if causes and steps % len(group) == 0:  # so seldom that looking costs no more than the steps
                raised += self._settle_cycles(causes)
            for id in raised:
                if id not in queued:
                    queued.add(id)
                    queue.append(id)

    def _settle_cycles(self, causes: dict[str, Arc]) -> Iterator[str]:
        """A cycle among the arcs that last raised each time is one that has been gaining."""
        for first, cycle in list(self._cycles(causes)):
            if (time := self._direction.settle(cycle, self._times[first])) is None:
                raise self._conflict(first, cycle)
            self._times[first] = time
            del causes[first]
            yield first

    def _cycles(self, causes: Mapping[str, Arc]) -> Iterator[tuple[str, list[Arc]]]:
        seen: set[str] = set()
        for id in causes:
            trail = []
            while id in causes and id not in seen:
                seen.add(id)
                trail.append(id)
                id = self._direction.ends(causes[id])[0]
            if id in trail:
                yield id, [causes[head] for head in reversed(trail[trail.index(id) :])]

    def _conflict(self, first: str, cycle: list[Arc]) -> Infeasible:
        """On calendars a cycle may gain only from some time on. Then what makes it so late counts too."""
        timing = self._direction.timing
        project, arcs, released = timing.project, cycle, []
        if self._direction.settle(cycle, timing.first_start(first, "S", 0)) is not None:
            before = self._before(first)
            arcs = [arc for id in before for arc in timing.into[id]]
            released = [id for id in before if project.activity(id).release]
        links = dict.fromkeys(arc.statement for arc in arcs)
        conflict = [statement(project, "link", (link.source, link.target), link=link) for link in links]
        conflict += (statement(project, "release", (id,)) for id in released)
        on_calendars = any(arc.calendar or timing.calendar[arc.target] for arc in arcs)
        return Infeasible(project, conflict, minimal=len(conflict) == 1 or not on_calendars)

    def _before(self, last: str) -> list[str]:
        found, seen = [last], {last}
        for id in found:
            found += (new := [other for other in dict.fromkeys(self._pushers[id]) if other not in seen])
            seen.update(new)
        return found
