"""Floats that respect the capacities, from a network that records who hands each unit to whom.

Every unit of a resource passes along one path of the network, so no timing that respects the network can
overload a resource. (The literature calls this a resource flow, or a partial-order schedule.) A backward
pass over it therefore gives floats that are safe to use. Another choice of hand-overs could give some
activity more.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..common.activity import Activity
from .links import Links
from .loads import held

_UNUSED = 0  # the rank of a stand-in that holds every unit before the project starts


@dataclass(frozen=True)
class Network:
    """Per activity: the predecessors that levelling adds, and its total and free float."""

    added: Mapping[str, list[str]]
    floats: Mapping[str, int]
    free_floats: Mapping[str, int]


class _Pool:
    """Who last held the units of one resource. A set of activities is a bit mask over finishing ranks."""

    def __init__(self, capacity: int) -> None:
        self.units = {_UNUSED: capacity}
        self.holders = 1 << _UNUSED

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


def build_network(links: Links) -> Network:
    order = sorted(links.project.in_order(), key=lambda activity: links.starts[activity.id])
    added = _added_predecessors(links, order)
    makespan = max(links.finishes.values())
    free = {id: makespan - finish for id, finish in links.finishes.items()}
    total = dict(free)
    for activity in reversed(order):
        for other in (*activity.after, *added[activity.id]):
            gap = links.starts[activity.id] - activity.lags.get(other, 0) - links.finishes[other]
            free[other] = min(free[other], gap)
            total[other] = min(total[other], gap + total[activity.id])
    return Network(added, total, free)


def _added_predecessors(links: Links, order: list[Activity]) -> dict[str, list[str]]:
    """What each activity waits for, so that the chain has no float, and whom it takes its units from."""
    by_rank = dict(enumerate(sorted(links.finishes, key=links.finishes.__getitem__), _UNUSED + 1))
    ranks = {id: rank for rank, id in by_rank.items()}
    pools = {resource: _Pool(capacity) for resource, capacity in links.project.resources.items()}
    lineage: dict[str, int] = {}  # each activity with all of its ancestors
    added: dict[str, list[str]] = {}
    for activity in order:
        id = activity.id
        added[id] = links.of(id).extra_predecessors
        ancestors = 1 << _UNUSED
        for other in (*activity.after, *added[id]):
            ancestors |= lineage[other]
        for resource, units in held(activity).items():
            for rank in pools[resource].take(units, ancestors):
                if not ancestors & (1 << rank):
                    added[id].append(by_rank[rank])
                    ancestors |= lineage[by_rank[rank]]
            pools[resource].give(ranks[id], units)
        lineage[id] = ancestors | 1 << ranks[id]
    return added
