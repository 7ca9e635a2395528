"""A project's links as arcs, and the start that one end of an arc allows the other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import NamedTuple

from ..common.activity import Link
from ..common.project import Project, shift

Relation = tuple[str, str]


class Arc(NamedTuple):
    """A minimum lag. It comes from `link`, if not from `after`; a `maximum` lag runs against its link."""

    source: str
    target: str
    kind: str = "FS"
    lag: int = 0
    calendar: str | None = None
    link: Link | None = None
    maximum: bool = False

    @property
    def statement(self) -> Link:
        return self.link or Link(self.source, self.target, self.kind, self.lag)


class Timing:
    """The arcs `into` each activity, with `relations` as further finish-to-start ones.

    A later start never gives an earlier answer in any method here. All of this layer rests on that.
    """

    def __init__(self, project: Project, relations: Iterable[Relation] = ()) -> None:
        self.project = project
        self.into = {
            a.id: [Arc(other, a.id, "FS", a.lags.get(other, 0)) for other in a.after]
            for a in project.activities
        }
        for link in project.links:
            for maximum, k in enumerate(link.minimum_lags()):
                self.into[k.target].append(
                    Arc(k.source, k.target, k.kind, k.lag, k.calendar, link, bool(maximum))
                )
        for source, target in relations:
            self.into[target].append(Arc(source, target))
        # A milestone may fall in a break, so its calendar says nothing.
        self.calendar = {a.id: a.calendar if a.duration else None for a in project.activities}
        self.duration = {a.id: a.duration for a in project.activities}

    def arcs(self) -> Iterable[Arc]:
        return chain.from_iterable(self.into.values())

    def point(self, id: str, letter: str, start: int) -> int:
        """The start ("S") or the finish ("F") of an activity that starts then."""
        return start if letter == "S" else shift(self.project, self.calendar[id], start, self.duration[id])

    def first_start(self, id: str, letter: str, time: int) -> int:
        """The earliest start whose point is not before `time`."""
        if self.calendar[id] is None:
            return time - self.duration[id] if letter == "F" else time
        if letter == "F":
            time = self.last_start(id, "F", time - 1) + 1
        return shift(self.project, self.calendar[id], time, 1) - 1

    def last_start(self, id: str, letter: str, time: int) -> int:
        """The latest start whose point is not after `time`."""
        if letter == "F":
            return shift(self.project, self.calendar[id], time, -self.duration[id])
        return shift(self.project, self.calendar[id], time + 1, -1)

    def least(self, arc: Arc, source_start: int) -> int:
        """The earliest time for the target's point."""
        return shift(self.project, arc.calendar, self.point(arc.source, arc.kind[0], source_start), arc.lag)

    def most(self, arc: Arc, target_start: int) -> int:
        """The latest time for the source's point. After a lead it may lie anywhere in a break."""
        time = self.point(arc.target, arc.kind[1], target_start)
        if arc.lag >= 0:
            return shift(self.project, arc.calendar, time, -arc.lag)
        working = shift(self.project, arc.calendar, time + 1, -1)
        return shift(self.project, arc.calendar, working, 1 - arc.lag) - 1

    def earliest(self, arc: Arc, source_start: int) -> int:
        """The target's earliest start."""
        return self.first_start(arc.target, arc.kind[1], self.least(arc, source_start))

    def latest(self, arc: Arc, target_start: int) -> int:
        """The source's latest start."""
        return self.last_start(arc.source, arc.kind[0], self.most(arc, target_start))

    def ready(self, id: str, starts: Mapping[str, int]) -> int:
        """The earliest start that the release time and the other activities' starts allow."""
        bounds = (self.earliest(arc, starts[arc.source]) for arc in self.into[id] if arc.source != id)
        return max([self.first_start(id, "S", self.project.activity(id).release), *bounds])
