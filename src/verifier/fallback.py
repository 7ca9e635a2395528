"""A schedule that takes no search, for when CP-SAT has found none. Its end is a safe horizon."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from functools import partial
from graphlib import CycleError, TopologicalSorter

from ..common.activity import Activity, Link, Mode
from ..common.checker import Schedule, check
from ..common.project import Project, longest, shift, with_modes


def one_at_a_time(project: Project) -> Schedule | None:
    """The schedule that runs the activities in turn, each after the sources of its links.

    It is None only if a cycle, a maximum lag, a deadline, a budget or a lack of units is in its way.
    """
    modes = {
        a.id: a.modes.index(min(a.modes, key=partial(_burden, project)))
        for a in project.activities
        if a.modes
    }
    starts = _in_turn(with_modes(project, modes))
    if starts is None or (not project.plain and check(project, starts, modes)):
        return None
    return Schedule(starts, modes)


def _burden(project: Project, mode: Mode) -> tuple[bool, float, int]:
    """Least for a mode that fits in the end, and then for one that spends little."""
    lasting = {r: steps[max(steps)] for r, steps in project.availability.items()}
    held = {r: units for r, units in mode.needs.items() if mode.duration and r in project.resources}
    misfit = any(units > lasting.get(r, project.resources[r]) for r, units in held.items())
    spent = sum(mode.needs.get(name, 0) / (total + 1) for name, total in project.budgets.items())
    return misfit, spent, mode.duration


def _in_turn(project: Project) -> dict[str, int] | None:
    incoming: dict[str, list[Link]] = defaultdict(list)
    for link in project.links:
        incoming[link.target].append(link)
    changes = {resource: list(steps) for resource, steps in project.availability.items()}
    starts: dict[str, int] = {}
    ends: dict[str, int] = {}
    points, clock = {"S": starts, "F": ends}, 0
    for activity in _in_link_order(project, incoming):
        id = activity.id
        waits = [ends[other] + lag for other, lag in activity.lags.items()]
        waits += (shift(project, k.calendar, points[k.kind[0]][k.source], k.lag) for k in incoming[id])
        start = _first_fit(project, changes, activity, max(clock, activity.release, *waits))
        if start is None:
            return None
        starts[id] = start
        clock = ends[id] = project.finish(id, start)
    return starts


def _in_link_order(project: Project, incoming: dict[str, list[Link]]) -> list[Activity]:
    """Empty if the links form a cycle."""
    if not project.links:
        return project.in_order()
    graph = {a.id: [*a.after, *(link.source for link in incoming[a.id])] for a in project.activities}
    try:
        return [project.activity(id) for id in TopologicalSorter(graph).static_order()]
    except CycleError:
        return []


def _first_fit(project: Project, changes: dict[str, list[int]], activity: Activity, start: int) -> int | None:
    """The first start from this one on at which the activity could run if it were alone."""
    while activity.duration:
        if activity.calendar is not None:
            start = project.calendars[activity.calendar].resume(start)
        finish, later = project.finish(activity.id, start), start
        for resource in activity.needs.keys() & changes.keys():
            times, steps = changes[resource], project.availability[resource]
            for step in range(bisect_right(times, start), bisect_right(times, finish - 1) + 1):
                if activity.needs[resource] > (
                    steps[times[step - 1]] if step else project.resources[resource]
                ):
                    if step == len(times):
                        return None
                    later = max(later, times[step])
        if later == start:
            break
        start = later
    return start


def likely_horizon(project: Project) -> int:
    """Time for all work and lags in turn on the slowest calendar. Unlike `horizon`, it proves nothing."""
    activities = project.activities
    work = sum(longest(a) + max(a.lags.values(), default=0) for a in activities)
    work += sum(max(link.lag, 0) for link in project.links)
    ready = max(activity.release for activity in activities)
    return max(shift(project, calendar, ready, work) for calendar in (None, *project.calendars))
