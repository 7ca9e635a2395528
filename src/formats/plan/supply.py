"""The resources that are levelled, with their shares scaled to whole numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from fractions import Fraction
from math import lcm

from ...common.values import MAX_RESOURCES
from ..errors import Faults, check_limit, listed, shown
from .absences import Levels, while_present
from .clock import Clock
from .jobs import FINISHED, STARTED, Job
from .model import Plan, Resource, Task, Way
from .words import figure, option


@dataclass
class Supply:
    """All by resource. `scales` are the whole units to one of the user's, and `changes` go by moment.

    A task that pauses while a resource is away keeps it meanwhile, so that resource's capacity cannot drop.
    If other tasks may pick it too, they need one of a further resource, which does: that is its `presence`.
    """

    scales: dict[str, int] = field(default_factory=dict)
    capacities: dict[str, int] = field(default_factory=dict)
    changes: dict[str, dict[int, int]] = field(default_factory=dict)
    budgets: dict[str, int] = field(default_factory=dict)
    presence: dict[str, str] = field(default_factory=dict)

    def needs(self, task: Task, way: Way) -> dict[str, int]:
        scales, presence = self.scales, self.presence
        needs = {r: n.numerator * scales[r] // n.denominator for r, n in way.demands.items() if r in scales}
        return needs | {presence[r]: 1 for r in way.demands if r in presence and r not in task.must_need}

    def spent(self, task: Task, way: Way) -> dict[str, int]:
        return {name: units for name, units in self.needs(task, way).items() if name in self.budgets}

    def add(self, name: str, levels: Levels, scale: int, *, used: bool = True) -> None:
        (_, capacity), *changes = ((moment, int(units * scale)) for moment, units in levels.items())
        self.capacities[name] = capacity
        if changes and used:
            self.changes[name] = dict(changes)

    def turns(self) -> list[tuple[int, bool]]:
        """Each moment at which a capacity changes, and whether it rises."""
        turns = []
        for name, changes in self.changes.items():
            before = [self.capacities[name], *changes.values()]
            turns += [
                (moment, units > old) for (moment, units), old in zip(changes.items(), before, strict=False)
            ]
        return turns


def supply_of(plan: Plan, clock: Clock, jobs: Sequence[Job], faults: Faults) -> Supply:
    """Adds to `plan.ignored` what cannot be levelled for want of a capacity."""
    users = _users(plan, jobs, faults)
    work = [resource for resource in plan.resources if resource.kind == "work"]
    _check_capacities(plan, [resource for resource in work if resource.name in users], faults)
    known = [resource for resource in work if _is_known(resource)]
    if len(known) > MAX_RESOURCES and plan.source.format != "table":
        known = [resource for resource in known if _can_bind(resource, users[resource.name])]
    check_limit(len(known), MAX_RESOURCES, "resources")
    levels: dict[str, Levels] = {}
    for resource in known:
        with faults.at(resource.place):
            levels[resource.name] = _levels(resource, clock)
    _check_demands(jobs, {name: max(steps.values()) for name, steps in levels.items()}, faults)
    supply = Supply()
    for resource in (resource for resource in work if resource.away):
        _take_absence(supply, levels, resource, [job for job, _ in users[resource.name]], clock)
    for name, steps in levels.items():
        supply.scales[name] = _scale(steps.values(), users[name])
        supply.add(name, steps, supply.scales[name], used=bool(users[name]))
    for budget in (resource for resource in plan.resources if resource.kind == "budget"):
        total = budget.capacity or Fraction(0)
        supply.scales[budget.name] = scale = _scale([total], users[budget.name])
        supply.budgets[budget.name] = int(total * scale)
    _check_progress(supply, jobs, faults)
    return supply


def _users(plan: Plan, jobs: Iterable[Job], faults: Faults) -> dict[str, list[tuple[Job, Fraction]]]:
    """Each demand, in any way to do a task."""
    names = {resource.name for resource in plan.resources}
    users = defaultdict(list)
    for job, task in ((job, job.task) for job in jobs if job.task):
        for name, units in (demand for way in task.all_ways for demand in way.demands.items()):
            if name not in names or units.numerator < 0:
                cause = "is negative" if name in names else "names an unknown resource"
                faults.add(f"the demand for {shown(name)} {cause}", task.place, job.id)
            users[name].append((job, units))
    return users


def _scale(amounts: Iterable[Fraction], users: list[tuple[Job, Fraction]]) -> int:
    return lcm(*{units.denominator for units in (*amounts, *(units for _, units in users))})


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


def _take_absence(
    supply: Supply, levels: dict[str, Levels], resource: Resource, jobs: list[Job], clock: Clock
) -> None:
    name = resource.name
    tasks = {job.id: job.task for job in jobs if job.task and job.state != FINISHED}
    if not (choosing := sum(name not in task.must_need for task in tasks.values())):
        return
    if name in levels and choosing == len(tasks):
        levels[name] = while_present(levels[name], resource, clock)
    else:
        supply.presence[name] = presence = f"{name} (not away)"
        supply.add(presence, while_present({clock.origin: Fraction(choosing)}, resource, clock), 1)


def _check_demands(jobs: Iterable[Job], most: Mapping[str, Fraction], faults: Faults) -> None:
    """A way that does not fit is never picked, so only a task that has no other is at fault."""
    over: dict[str, list[tuple[Task, Fraction]]] = {name: [] for name in most}

    def excess(way: Way) -> dict[str, Fraction]:
        return {r: n for r, n in way.demands.items() if way.duration.amount and n > most.get(r, n)}

    for task in (job.task for job in jobs if job.task and job.work and job.state != FINISHED):
        if all(map(excess, task.all_ways)):
            for name, units in excess(task.all_ways[0]).items():
                over[name].append((task, units))
    for name, tasks in over.items():
        enough = figure(max((units for _, units in tasks), default=most[name]), up=True)
        for task, units in tasks:
            cause = f"{task.label} needs {figure(units)} of {shown(name)}, "
            cause += f"above its capacity of {figure(most[name])}" + ", and no other mode of it fits" * bool(
                task.ways
            )
            faults.add(f"{cause}; {option('--capacity', f'{name}={enough}')} would do", task.place, task.id)


def _check_progress(supply: Supply, jobs: Iterable[Job], faults: Faults) -> None:
    """What has begun is no longer a choice, and the file must say which way it went where that matters."""
    for job, task in ((job, job.task) for job in jobs if job.task and job.task.ways and not job.works):
        ways = task.ways
        spends = any(supply.spent(task, way) != supply.spent(task, ways[0]) for way in ways)
        holds = any(
            (w.duration, supply.needs(task, w)) != (ways[0].duration, supply.needs(task, ways[0]))
            for w in ways
        )
        if spends or (job.state == STARTED and holds):
            cause = f"{shown(task.label)} is {job.state}, but still has a choice of modes or resources"
            faults.add(f"{cause}; keep only the one that was taken", task.place, job.id)
