"""The feasibility checker: plain Python on the `Project` alone, sharing nothing with the solvers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from .project import Project

_NAMED = 12  # a message names this many activities; `Violation.activities` has them all


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules; `str()` gives it in words.

    `kind` is "missing", "unknown", "start", "release", "precedence", "resource" or "makespan".
    `amount` is by how much: periods too early, or units over the capacity.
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


def check(project: Project, starts: Mapping[str, int]) -> list[Violation]:
    """Every violation in the schedule `starts` (id -> start). An empty list means that it is feasible."""
    if not isinstance(starts, Mapping):
        raise TypeError(f"a schedule is a mapping of id to start, not a {type(starts).__name__}")
    ids = {activity.id for activity in project.activities}
    violations = [
        Violation("unknown", f"{id!r} is not an activity of the project", (id,))
        for id in starts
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
    return [*violations, *_early_starts(project, valid), *_overloads(project, valid)]


def require_feasible(project: Project, starts: Mapping[str, int]) -> dict[str, int]:
    """The schedule as plain integers in the project's order, or `InfeasibleSchedule`."""
    if violations := check(project, starts):
        raise InfeasibleSchedule(violations)
    return {activity.id: int(starts[activity.id]) for activity in project.activities}


def _is_whole(value: Any) -> bool:
    return type(value) is int or (isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0)


def _early_starts(project: Project, starts: Mapping[str, int]) -> Iterator[Violation]:
    ends = {a.id: starts[a.id] + a.duration for a in project.activities if a.id in starts}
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


def _overloads(project: Project, starts: Mapping[str, int]) -> Iterator[Violation]:
    """Sweep over each resource's starts and ends, so that the cost does not depend on the time unit."""
    events: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
    for activity in project.activities:
        if activity.duration and activity.id in starts:
            start = starts[activity.id]
            for resource, units in activity.needs.items():
                events[resource] += (
                    (start, units, activity.id),
                    (start + activity.duration, -units, activity.id),
                )
    for resource, capacity in project.resources.items():
        running: dict[str, int] = {}
        load = since = 0
        for time, change, id in sorted(events[resource]):
            if load > capacity and time > since:
                ids = tuple(running)
                names = ", ".join(map(repr, ids[:_NAMED]))
                if len(ids) > _NAMED:
                    names += f" and {len(ids) - _NAMED} more"
                message = (
                    f"resource {resource!r} is overloaded by {load - capacity} from time {since} to {time}: "
                    f"{names} need {load}, and the capacity is {capacity}"
                )
                yield Violation("resource", message, ids, resource, since, load - capacity)
            load += change
            since = time
            if change > 0:
                running[id] = change
            else:
                del running[id]
