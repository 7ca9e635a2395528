"""Why each activity starts when it does, and the chain of such reasons that fixes the makespan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from heapq import heappop, heappush

from ..common.activity import Activity
from ..common.project import Project
from ..relations.timing import Arc, Timing
from .loads import held, resource_loads, supply
from .reason import Kind, Link


class Links:
    """The link of every activity in a feasible schedule, worked out on demand."""

    def __init__(self, project: Project, starts: Mapping[str, int]) -> None:
        self.project = project
        self.starts = starts
        self.finishes = {a.id: project.finish(a.id, starts[a.id]) for a in project.activities}
        self.loads = resource_loads(project, starts)
        self._supplies = {resource: supply(project, resource) for resource in project.resources}
        self._timing = Timing(project)
        self._ending: dict[int, list[Activity]] = defaultdict(list)
        for activity in project.activities:
            self._ending[self.finishes[activity.id]].append(activity)
        self._largest: dict[tuple[str, int], str | None] = {}

    def of(self, id: str) -> Link:
        known = self._rooted
        if id not in known:
            known[id] = next(self._reasons(id), None) or Link(id, "idle", self.starts[id])
        return known[id]

    def chain(self) -> tuple[Link, ...]:
        """The links that lead to the last finish, earliest first. It may begin in a ring of activities that
        hold each other back."""
        id: str | None = max(reversed(self.project.in_order()), key=lambda a: self.finishes[a.id]).id
        chain: dict[str, Link] = {}
        while id is not None and id not in chain:
            chain[id] = self.of(id)
            id = chain[id].waits_for
        return tuple(reversed(chain.values()))

    @cached_property
    def _rooted(self) -> dict[str, Link]:
        """With `links`, first reasons may go round in a ring. These are the best that lead out of it.
        `of` adds the others."""
        waiting: dict[str | None, list[tuple[int, str, Link]]] = defaultdict(list)
        for id in self.starts if self.project.links else ():
            for rank, link in enumerate(self._reasons(id)):
                waiting[link.waits_for].append((rank, id, link))
        heap, rooted = sorted(waiting[None]), {}
        while heap:
            _, id, link = heappop(heap)
            if id not in rooted:
                rooted[id] = link
                for entry in waiting[id]:
                    heappush(heap, entry)
        return rooted

    def _reasons(self, id: str) -> Iterator[Link]:
        """Each thing that rules out the start before this one. A link or a release time comes first, because
        no extra capacity would lift it."""
        timing, activity, start = self._timing, self.project.activity(id), self.starts[id]
        before = timing.last_start(id, "S", start - 1)
        if before < 0:
            yield self._after_break(Link(id, "start", start), 0)
            return
        for arc in timing.into[id]:
            if arc.source != id and timing.earliest(arc, self.starts[arc.source]) == start:
                yield self._along(arc)
        if before < activity.release:
            yield self._after_break(Link(id, "release", start), activity.release)
        for resource, units in held(activity).items():
            yield from self._shortage(id, resource, units, before)
        if any(arc.source == id and timing.earliest(arc, before) > before for arc in timing.into[id]):
            yield Link(id, "own_link", start)

    def _along(self, arc: Arc) -> Link:
        kind: Kind = "max_lag" if arc.maximum else "precedence"
        id, lag, points = arc.target, -arc.lag if arc.maximum else arc.lag, (arc.link or arc).kind
        link = Link(id, kind, self.starts[id], arc.source, lag, points=points, lag_calendar=arc.calendar)
        return self._after_break(link, self._timing.least(arc, self.starts[arc.source]), arc.kind[1])

    def _shortage(self, id: str, resource: str, units: int, before: int) -> Iterator[Link]:
        """The last shortage from `before` until the start, if there is one."""
        load, there, end = self.loads[resource], self._supplies[resource], self.starts[id]
        while end > before:
            if units > (free := there.at(end - 1) - load.at(end - 1)):
                holder = self._largest_holder(resource, end)
                link = Link(id, "resource", self.starts[id], holder, 0, resource, units, free)
                yield self._after_break(link if holder else replace(link, kind="availability"), end)
                return
            end = max(load.since(end - 1), there.since(end - 1))

    def _after_break(self, link: Link, ready: int, point: str = "S") -> Link:
        """The link, with the break that lies between `ready` and the activity's point, if one does."""
        if ready == (self.starts if point == "S" else self.finishes)[link.activity]:
            return link
        return replace(link, calendar=self.project.activity(link.activity).calendar, ready=ready)

    def _largest_holder(self, resource: str, time: int) -> str | None:
        """Who gives back the most at `time`. If nobody does, a shortage ends by a rise in availability."""
        if (resource, time) not in self._largest:
            holders = {a.id: a.needs[resource] for a in self._ending[time] if resource in held(a)}
            self._largest[resource, time] = max(holders, key=holders.__getitem__, default=None)
        return self._largest[resource, time]
