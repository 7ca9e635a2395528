"""Who hands each unit of a resource to whom in a feasible schedule.

Every unit passes along one path of the network, so no timing that respects the network can overload a
resource. (The literature calls this a resource flow, or a partial-order schedule.) Units that arrive
with a rise in availability give their first user a release time, and those that leave give their last a
deadline.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ..common.activity import Activity
from ..common.project import Project
from .timing import Relation

_UNUSED = 0  # the rank of a stand-in that holds every unit before the project starts


class _Change(NamedTuple):
    time: int
    resource: str
    units: int  # more than before


class _Pool:
    """Who last held the units of one resource. A set of holders is a bit mask over finishing ranks."""

    def __init__(self, capacity: int) -> None:
        self.units: dict[int, int] = {}
        self.holders = 0
        self.give(_UNUSED, capacity)

    def give(self, rank: int, units: int) -> None:
        self.units[rank] = units
        self.holders |= 1 << rank

    def take(self, units: int, ancestors: int) -> Iterator[int]:
        """Yield the givers: ancestors, which cost no new link, and then whoever finished first.

        Units held by activities still running rank last, and a feasible schedule never gets to them.
        """
        while units:
            linked = self.holders & ancestors
            rank = (linked or self.holders & -self.holders).bit_length() - 1
            taken = min(units, self.units[rank])
            units -= taken
            self.units[rank] -= taken
            if not self.units[rank]:
                self.holders ^= 1 << rank
            yield rank


class Handovers:
    """The predecessors `added` to each activity, and the `releases` and `deadlines` that availability sets.

    `waits(id)` names predecessors to add in any case. They must end before the activity starts.
    """

    def __init__(
        self,
        project: Project,
        starts: Mapping[str, int],
        waits: Callable[[str], Iterable[str]] = lambda id: (),
    ) -> None:
        self.added: dict[str, list[str]] = {}
        self.releases: dict[str, int] = {}
        self.deadlines: dict[str, int] = {}
        changes = list(_changes(project, project.makespan(starts)))
        ends: dict[str | _Change, int] = {
            a.id: project.finish(a.id, starts[a.id]) for a in project.activities
        }
        ends |= {change: change.time for change in changes if change.units > 0}
        self._by_rank = dict(enumerate(sorted(ends, key=ends.__getitem__), _UNUSED + 1))
        self._ranks = {giver: rank for rank, giver in self._by_rank.items()}
        self._pools = {resource: _Pool(capacity) for resource, capacity in project.resources.items()}
        self._lineage: dict[str, int] = {}  # each activity with all of its ancestors
        events: list[_Change | Activity] = [*changes, *project.in_order()]
        for event in sorted(events, key=lambda e: e.time if isinstance(e, _Change) else starts[e.id]):
            if isinstance(event, _Change):
                self._change(event)
            else:
                self._start(event, waits(event.id))

    def relations(self) -> Iterator[Relation]:
        return ((other, id) for id, others in self.added.items() for other in others)

    def _change(self, change: _Change) -> None:
        pool = self._pools[change.resource]
        if change.units > 0:
            pool.give(self._ranks[change], change.units)
            return
        for rank in pool.take(-change.units, 0):
            if isinstance(giver := self._by_rank.get(rank), str):
                self.deadlines.setdefault(giver, change.time)

    def _start(self, activity: Activity, waits: Iterable[str]) -> None:
        id, ancestors = activity.id, 1 << _UNUSED
        self.added[id] = list(waits)
        for other in (*activity.after, *self.added[id]):
            ancestors |= self._lineage[other]
        for resource, units in activity.needs.items() if activity.duration else ():
            for rank in self._pools[resource].take(units, ancestors):
                if ancestors >> rank & 1:
                    continue
                if isinstance(giver := self._by_rank[rank], str):
                    self.added[id].append(giver)
                    ancestors |= self._lineage[giver]
                else:
                    self.releases[id] = max(giver.time, self.releases.get(id, 0))
            self._pools[resource].give(self._ranks[id], units)
        self._lineage[id] = ancestors | 1 << self._ranks[id]


def _changes(project: Project, makespan: int) -> Iterator[_Change]:
    for resource, steps in project.availability.items():
        before = project.resources[resource]
        for time, units in steps.items():
            if units != before and time < makespan:
                yield _Change(time, resource, units - before)
            before = units
