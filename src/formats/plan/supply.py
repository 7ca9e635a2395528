"""The resources that are levelled, with their shares scaled to whole numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, time
from fractions import Fraction
from math import lcm

from ...common.values import MAX_RESOURCES
from ..errors import Faults, check_limit, listed, shown
from .clock import Clock
from .jobs import FINISHED, Job
from .model import Plan, Resource, Task
from .words import figure, option


@dataclass
class Supply:
    """All by resource. `scales` are the whole units to one of the user's, and `changes` go by moment."""

    scales: dict[str, int] = field(default_factory=dict)
    capacities: dict[str, int] = field(default_factory=dict)
    changes: dict[str, dict[int, int]] = field(default_factory=dict)

    def needs(self, task: Task) -> dict[str, int]:
        scales = self.scales
        return {r: n.numerator * scales[r] // n.denominator for r, n in task.demands.items() if r in scales}

    def turns(self) -> list[tuple[int, bool]]:
        """Each moment at which a capacity changes, and whether it rises."""
        turns = []
        for name, changes in self.changes.items():
            before = [self.capacities[name], *changes.values()]
            turns += [
                (moment, units > old) for (moment, units), old in zip(changes.items(), before, strict=False)
            ]
        return turns


def supply_of(plan: Plan, clock: Clock, jobs: Iterable[Job], faults: Faults) -> Supply:
    """Adds to `plan.ignored` what cannot be levelled for want of a capacity."""
    users = _users(plan, jobs, faults)
    for resource in plan.resources:
        if resource.kind == "budget":
            cause = f"{shown(resource.name)} is a budget (a non-renewable resource), which is not supported"
            faults.add(f"{cause}; delete it to level the others", resource.place)
    work = [resource for resource in plan.resources if resource.kind == "work"]
    _check_capacities(plan, [resource for resource in work if resource.name in users], faults)
    known = [resource for resource in work if _is_known(resource)]
    if len(known) > MAX_RESOURCES and plan.source.format != "table":
        known = [resource for resource in known if _can_bind(resource, users[resource.name])]
    check_limit(len(known), MAX_RESOURCES, "resources")
    supply = Supply()
    for resource in known:
        with faults.at(resource.place):
            _add(supply, resource, _levels(resource, clock), users[resource.name], faults)
    return supply


def _users(plan: Plan, jobs: Iterable[Job], faults: Faults) -> dict[str, list[tuple[Job, Fraction]]]:
    names = {resource.name for resource in plan.resources}
    users = defaultdict(list)
    for job in jobs:
        for name, units in job.task.demands.items() if job.task else ():
            if name not in names or units.numerator < 0:
                cause = "is negative" if name in names else "names an unknown resource"
                faults.add(
                    f"the demand for {shown(name)} {cause}", job.task.place if job.task else "", job.id
                )
            users[name].append((job, units))
    return users


def _is_known(resource: Resource) -> bool:
    return resource.capacity is not None or bool(resource.availability)


def _can_bind(resource: Resource, users: list[tuple[Job, Fraction]]) -> bool:
    return sum(units for _, units in users) > (0 if resource.availability else resource.capacity or 0)


def _check_capacities(plan: Plan, used: list[Resource], faults: Faults) -> None:
    """A column of names counts once one of them has a capacity. Then each of them needs one."""
    nothing = "" if any(map(_is_known, used)) else "no resource was levelled: "
    for column in dict.fromkeys(resource.column for resource in used):
        named = [resource for resource in used if resource.column == column]
        missing = [resource.name for resource in named if not _is_known(resource)]
        advice = "--capacity NAME=N for each name, or --capacity '*=1' for one of each"
        if len(missing) == len(named):
            what = f"column {shown(column)} was" if column else f"the demand for {listed(missing)} was"
            plan.ignored.insert(0, f"{nothing}{what} ignored; to use it, give {advice}")
        elif missing:
            faults.add(f"no capacity is given for {listed(missing)}; give {advice}")


def _levels(resource: Resource, clock: Clock) -> dict[int, Fraction]:
    """The units that there are from each moment on, the project's start first."""
    if not resource.availability:
        return {clock.origin: resource.capacity or Fraction(0)}
    periods = []
    for first, last, units in resource.availability:
        since = clock.moment(first, finish=False) if first else clock.origin
        until = clock.moment(last, finish=True) if last else None
        if until and isinstance(last, datetime) and last.time() >= time(23, 59):
            until += 60 - last.second  # how planning tools write the end of a day
        periods.append((since, until, units))
    edges = {max(edge, clock.origin) for period in periods for edge in period[:2] if edge is not None}
    levels: dict[int, Fraction] = {}
    for edge in sorted({clock.origin, *edges}):
        present = (units for since, until, units in periods if since <= edge and (not until or edge < until))
        level = max(present, default=Fraction(0))
        if not levels or level != levels[next(reversed(levels))]:
            levels[edge] = level
    return levels


def _add(
    supply: Supply,
    resource: Resource,
    levels: dict[int, Fraction],
    users: list[tuple[Job, Fraction]],
    faults: Faults,
) -> None:
    name, most = resource.name, max(levels.values())
    over = [(job, units) for job, units in users if units > most and job.work and job.state != FINISHED]
    enough = (
        option("--capacity", f"{name}={figure(max(units for _, units in over), up=True)}") if over else ""
    )
    for job, units in over:
        assert job.task
        cause = (
            f"{job.task.label} needs {figure(units)} of {shown(name)}, above its capacity of {figure(most)}"
        )
        faults.add(f"{cause}; {enough} would do", job.task.place, job.id)
    scale = lcm(*{units.denominator for units in (*levels.values(), *(units for _, units in users))})
    (_, capacity), *changes = ((moment, int(units * scale)) for moment, units in levels.items())
    supply.scales[name], supply.capacities[name] = scale, capacity
    if changes and users:
        supply.changes[name] = dict(changes)
