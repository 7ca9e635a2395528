"""The feasibility checker: plain Python on the `Project` alone, sharing nothing with the solvers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from .activity import Link
from .phrases import first_few
from .project import Modes, Project, modes_of, shift, with_modes

Times = Mapping[str, int]
_NAMED = 12  # a message names this many activities; `Violation.activities` has them all


class Schedule(NamedTuple):
    """The start of each activity, and the mode of each that has modes."""

    starts: dict[str, int]
    modes: dict[str, int]


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules; `str()` gives it in words.

    `kind` is "missing", "unknown", "start", "release", "deadline", "calendar", "precedence", "max_lag",
    "resource", "mode", "budget" or "makespan". `amount` is by how much: periods too early or late, or units
    over the capacity or the budget.
    """

    kind: str
    message: str
    activities: tuple[str, ...] = ()
    resource: str | None = None
    time: int | None = None
    amount: int | None = None

    def __str__(self) -> str:
        return self.message


class InfeasibleSchedule(ValueError):
    """A schedule that had to be feasible is not. `violations` says why."""

    def __init__(self, violations: list[Violation]) -> None:
        super().__init__(violations)
        self.violations = violations

    def __str__(self) -> str:
        return "the schedule is infeasible:" + "".join(f"\n  {violation}" for violation in self.violations)


def check(project: Project, starts: Mapping[str, int], modes: Modes | None = None) -> list[Violation]:
    """Every violation in the schedule `starts` (id -> start). An empty list means that it is feasible.

    `modes` has the index, from 0, of each activity's mode. An absent id means 0.
    """
    if not isinstance(starts, Mapping):
        raise TypeError(f"a schedule is a mapping of id to start, not a {type(starts).__name__}")
    if not isinstance(modes := {} if modes is None else modes, Mapping):
        raise TypeError(f"modes are a mapping of id to index, not a {type(modes).__name__}")
    ids = {activity.id for activity in project.activities}
    violations = [
        Violation("unknown", f"{id!r} is not an activity of the project", (id,))
        for id in {**starts, **modes}
        if id not in ids
    ]
    valid: dict[str, int] = {}
    for activity in project.activities:
        id = activity.id
        if id not in starts:
            violations.append(Violation("missing", f"activity {id!r} has no start", (id,)))
        elif _is_whole(starts[id]):
            valid[id] = int(starts[id])
        else:
            message = f"activity {id!r} starts at {starts[id]!r}, which is not a whole number"
            violations.append(Violation("start", message, (id,)))
    picked = known_modes(project, modes)
    unclear = [id for id in modes if id in ids and id not in picked]
    violations += (_no_such_mode(project, id, modes[id]) for id in unclear)
    violations += _overspending(project, picked, set(unclear))
    project = with_modes(project, picked)
    for id in unclear:
        valid.pop(id, None)
    placed = (activity for activity in project.activities if activity.id in valid)
    ends = {a.id: shift(project, a.calendar, valid[a.id], a.duration) for a in placed}
    rules = (_early_starts, _late_finishes, _starts_in_breaks, _broken_links, _overloads)
    return [*violations, *(violation for rule in rules for violation in rule(project, valid, ends))]


def require_feasible(
    project: Project, starts: Mapping[str, int], modes: Modes | None = None
) -> dict[str, int]:
    """The schedule as plain integers in the project's order, or `InfeasibleSchedule`."""
    if violations := check(project, starts, modes):
        raise InfeasibleSchedule(violations)
    return {activity.id: int(starts[activity.id]) for activity in project.activities}


def feasible_schedule(project: Project, starts: Mapping[str, int], modes: Modes | None) -> Schedule:
    """Like `require_feasible`, and with an index for every activity that has modes."""
    starts, modes = require_feasible(project, starts, modes), modes or {}
    return Schedule(starts, {a.id: int(modes.get(a.id, 0)) for a in project.activities if a.modes})


def known_modes(project: Project, modes: Modes | None) -> dict[str, int]:
    """Those of these modes that exist."""
    picked = ((a, modes[a.id]) for a in project.activities if a.id in modes) if modes else ()
    return {a.id: int(index) for a, index in picked if _is_whole(index) and 0 <= index < len(a.modes or [a])}


def require_modes(project: Project, modes: Modes | None, *, affordable: bool = True) -> Project:
    """`with_modes` for a choice that nothing has checked, or `InfeasibleSchedule`."""
    kinds = ("unknown", "mode", "budget") if affordable else ("unknown", "mode")
    if (modes or project.budgets) and (faults := [v for v in check(project, {}, modes) if v.kind in kinds]):
        raise InfeasibleSchedule(faults)
    return with_modes(project, known_modes(project, modes))


def _is_whole(value: Any) -> bool:
    return type(value) is int or (isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0)


def _no_such_mode(project: Project, id: str, index: Any) -> Violation:
    count = len(project.activity(id).modes)
    known = f"its modes are 0 to {count - 1}" if count > 1 else "its only mode is 0"
    return Violation("mode", f"activity {id!r} has no mode {index!r}: {known}", (id,))


def _overspending(project: Project, modes: Modes, unclear: set[str]) -> Iterator[Violation]:
    activities = project.activities if project.budgets else ()
    needs = {a.id: modes_of(a)[modes.get(a.id, 0)].needs for a in activities if a.id not in unclear}
    for budget, total in project.budgets.items():
        ids = tuple(id for id in needs if budget in needs[id])
        if (spent := sum(needs[id][budget] for id in ids)) > total:
            message = (
                f"budget {budget!r} is overspent by {spent - total}: "
                f"{_named(ids)} need {spent}, and the total is {total}"
            )
            yield Violation("budget", message, ids, budget, amount=spent - total)


def _early_starts(project: Project, starts: Times, ends: Times) -> Iterator[Violation]:
    for activity in project.activities:
        id = activity.id
        if id not in starts:
            continue
        start = starts[id]
        if start < activity.release:
            early = activity.release - start
            limit = f"its release time {activity.release}" if activity.release else "time 0"
            message = f"activity {id!r} starts at {start}, {early} before {limit}"
            yield Violation("release", message, (id,), time=start, amount=early)
        for other in activity.after:
            lag = activity.lags.get(other, 0)
            if other in ends and start < ends[other] + lag:
                early = ends[other] + lag - start
                message = (
                    f"activity {id!r} starts at {start}, {early} too early: its predecessor {other!r} "
                    f"ends at {ends[other]}" + (f" and a lag of {lag} follows" if lag else "")
                )
                yield Violation("precedence", message, (other, id), time=start, amount=early)


def _late_finishes(project: Project, starts: Times, ends: Times) -> Iterator[Violation]:
    for activity in project.activities:
        id, deadline = activity.id, activity.deadline
        if deadline is not None and id in ends and ends[id] > deadline:
            late = ends[id] - deadline
            message = f"activity {id!r} finishes at {ends[id]}, {late} after its deadline {deadline}"
            yield Violation("deadline", message, (id,), time=ends[id], amount=late)


def _starts_in_breaks(project: Project, starts: Times, ends: Times) -> Iterator[Violation]:
    for activity in project.activities:
        id, name = activity.id, activity.calendar
        if name is not None and activity.duration and id in starts:
            start, resumed = starts[id], project.calendars[name].resume(starts[id])
            if resumed > start:
                message = f"activity {id!r} starts at {start}, in a break of {name!r} that ends at {resumed}"
                yield Violation("calendar", message, (id,), time=start, amount=resumed - start)


def _broken_links(project: Project, starts: Times, ends: Times) -> Iterator[Violation]:
    points = {"S": starts, "F": ends}
    for link in project.links:
        if link.source in starts and link.target in starts:
            source, target = points[link.kind[0]][link.source], points[link.kind[1]][link.target]
            if (early := shift(project, link.calendar, source, link.lag) - target) > 0:
                yield _broken(link, "precedence", source, target, early)
            if link.max_lag is not None and (
                (late := shift(project, link.calendar, target, -link.max_lag) - source) > 0
            ):
                yield _broken(link, "max_lag", source, target, late)


def _broken(link: Link, kind: str, source: int, target: int, amount: int) -> Violation:
    verbs = {"S": "starts", "F": "finishes"}
    how, lag = (
        ("late", f"maximum lag of {link.max_lag}") if kind == "max_lag" else ("early", f"lag of {link.lag}")
    )
    message = (
        f"activity {link.target!r} {verbs[link.kind[1]]} at {target}, {amount} too {how}: "
        f"{link.source!r} {verbs[link.kind[0]]} at {source}, and their {link.kind} link has a {lag}"
    ) + (f" on the calendar {link.calendar!r}" if link.calendar else "")
    return Violation(kind, message, (link.source, link.target), time=target, amount=amount)


def _overloads(project: Project, starts: Times, ends: Times) -> Iterator[Violation]:
    """Sweep over each resource's starts, ends and changes, so that the cost ignores the time unit."""
    events: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
    for resource, changes in project.availability.items():
        events[resource] += ((time, units, "") for time, units in changes.items())
    for activity in project.activities:
        id = activity.id
        if activity.duration and id in starts:
            start, end = starts[id], ends[id]
            for resource, units in activity.needs.items():
                events[resource] += ((start, units, id), (end, -units, id))
    for resource, capacity in project.resources.items():
        running: dict[str, int] = {}
        load = since = 0
        for time, units, id in sorted(events[resource]):
            if load > capacity and time > since:
                yield _overload(resource, tuple(running), load, capacity, since, time)
            since = time
            if not id:
                capacity = units
            elif units > 0:
                running[id], load = units, load + units
            else:
                load -= running.pop(id)


def _overload(
    resource: str, ids: tuple[str, ...], load: int, capacity: int, since: int, until: int
) -> Violation:
    message = (
        f"resource {resource!r} is overloaded by {load - capacity} from time {since} to {until}: "
        f"{_named(ids)} need {load}, and the capacity is {capacity}"
    )
    return Violation("resource", message, ids, resource, since, load - capacity)


def _named(ids: tuple[str, ...]) -> str:
    return first_few(ids, _NAMED, repr)
