"""Floats that respect the capacities, from a backward pass over the links and the hand-overs.

No timing that respects the hand-overs can overload a resource, so these floats are safe to use. Another
choice of hand-overs could give some activity more.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..relations.cycles import Direction
from ..relations.handovers import Handovers
from ..relations.paths import latest
from ..relations.timing import Timing
from .links import Links


@dataclass(frozen=True)
class Network:
    """Per activity: the predecessors that levelling adds, and its total and free float. Some activities also
    get `releases` and `deadlines`, from changes of availability."""

    added: Mapping[str, list[str]]
    floats: Mapping[str, int]
    free_floats: Mapping[str, int]
    releases: Mapping[str, int]
    deadlines: Mapping[str, int]


def build_network(links: Links) -> Network:
    """What each activity waits for is among its added predecessors, so that the chain is part of it."""
    project, starts = links.project, links.starts
    handovers = Handovers(project, starts, lambda id: links.of(id).extra_predecessors)
    timing, makespan = Timing(project, handovers.relations()), max(links.finishes.values())
    limits = {a.id: min(makespan, makespan if a.deadline is None else a.deadline) for a in project.activities}
    limits |= {id: min(limits[id], time) for id, time in handovers.deadlines.items()}
    total, free = latest(timing, limits), _latest_alone(timing, starts, limits)
    return Network(
        handovers.added,
        {id: total[id] - starts[id] for id in limits},
        {id: free[id] - starts[id] for id in limits},
        handovers.releases,
        handovers.deadlines,
    )


def _latest_alone(timing: Timing, starts: Mapping[str, int], limits: Mapping[str, int]) -> dict[str, int]:
    """The latest start of each activity while all others stay."""
    last = {id: timing.last_start(id, "F", limit) for id, limit in limits.items()}
    for arc in timing.arcs():
        if arc.source != arc.target:
            last[arc.source] = min(last[arc.source], timing.latest(arc, starts[arc.target]))
    backward = Direction(timing, forward=False)
    return {id: -(backward.allowed(id, -time) or 0) for id, time in last.items()}
