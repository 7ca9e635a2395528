"""From a project that is not plain to its arrays."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ...common.activity import Activity, Mode
from ...common.project import Project, has_modes, longest, modes_of
from ..jit import Array
from .calendars import NEVER, NO_CALENDAR, Calendars
from .modes import Modes
from .problem import CALENDAR, LAG, TARGET, TO_END, Problem


def problem_of(project: Project) -> tuple[Problem, int]:
    """The problem, with the activities in the project's order, and its time unit.

    Rounding every start down to a multiple of the times' greatest common divisor keeps a schedule feasible.
    The exception is a link to the finish of an activity that pauses: one period of work after a break may
    meet it. Then the unit is 1.
    """
    activities = project.activities
    calendars = {name: np.array(c.breaks, np.int64) for name, c in project.calendars.items() if c.breaks}
    numbers: dict[str | None, int] = {name: 2 * k for k, name in enumerate(calendars)}
    duration, release, deadline, calendar = np.array(
        [
            (
                longest(a),
                a.release,
                NEVER if a.deadline is None else a.deadline,
                numbers.get(a.calendar, NO_CALENDAR),
            )
            for a in activities
        ],
        np.int64,
    ).T.copy()
    calendar[duration == 0] = NO_CALENDAR
    arcs, (supply_time, supply) = _arcs(project, numbers), _supply(project)
    modes = _modes(project) if has_modes(project) else None
    times = (
        duration if modes is None else modes.duration,
        release,
        arcs[:, LAG],
        supply_time[1:],
        *calendars.values(),
    )
    unit = math.gcd(*(int(np.gcd.reduce(column, axis=None)) for column in times)) or 1
    if calendars and (arcs[:, TO_END] & (calendar[arcs[:, TARGET]] >= 0)).any():
        unit = 1
    arcs[:, LAG] //= unit
    supply_time[1:] //= unit
    deadline[deadline < NEVER] //= unit
    problem = Problem(
        duration // unit,
        calendar,
        release // unit,
        np.zeros(len(activities), np.int64),
        np.full(len(activities), -NEVER),
        deadline,
        demands(project, activities) if modes is None else modes.least(modes.demand),
        arcs,
        supply_time,
        supply,
        Calendars([breaks // unit for breaks in calendars.values()]),
    )
    if modes is not None:
        problem = problem.with_modes(replace(modes, duration=modes.duration // unit))
    return problem, unit


def demands(project: Project, works: Sequence[Activity | Mode]) -> Array:
    """A row for each. A milestone holds nothing."""
    return _table([work.needs if work.duration else {} for work in works], project.resources)


def _table(needs: Sequence[Mapping[str, int]], names: Collection[str]) -> Array:
    """A row for each mapping and a column for each name."""
    column = {name: k for k, name in enumerate(names)}
    table = np.zeros((len(needs), len(column)), np.int64)
    cells = table.reshape(-1).data  # far quicker than the array to set one at a time
    for row, amounts in enumerate(needs if column else ()):
        for name, units in amounts.items():
            if name in column:
                cells[row * len(column) + column[name]] = units
    return table


def _modes(project: Project) -> Modes:
    ways = [modes_of(activity) for activity in project.activities]
    modes, counts = list(chain.from_iterable(ways)), np.array(list(map(len, ways)))
    owner = np.repeat(np.arange(len(ways)), counts)
    duration = np.array([mode.duration for mode in modes], np.int64)
    order = np.lexsort((duration, owner))
    modes = [modes[row] for row in order.tolist()]
    return Modes(
        owner,
        order - (counts.cumsum() - counts)[owner],
        duration[order],
        demands(project, modes),
        _table([mode.needs for mode in modes], project.budgets),
        np.array([*project.budgets.values()], np.int64),
    )


def _arcs(project: Project, calendars: dict[str | None, int]) -> Array:
    """Links are numbered as `all_links` yields them. A maximum lag is an arc the other way."""
    number = {activity.id: j for j, activity in enumerate(project.activities)}
    cells: list[int] = []
    for j, activity in enumerate(project.activities):
        for other in activity.after:
            cells += number[other], j, True, False, activity.lags.get(other, 0), NO_CALENDAR, len(cells) // 7
    for k, link in enumerate(project.links, len(cells) // 7):
        source, target, calendar = (
            number[link.source],
            number[link.target],
            calendars.get(link.calendar, NO_CALENDAR),
        )
        from_end, to_end = link.kind[0] == "F", link.kind[1] == "F"
        cells += source, target, from_end, to_end, link.lag, calendar, k
        if link.max_lag is not None:
            cells += target, source, to_end, from_end, -link.max_lag, calendar, k
    arcs = np.array(cells, np.int64).reshape(-1, 7)
    arcs[arcs[:, LAG] == 0, CALENDAR] = NO_CALENDAR
    return arcs


def _supply(project: Project) -> tuple[Array, Array]:
    times = np.array(
        [-NEVER, *sorted({t for changes in project.availability.values() for t in changes} - {0})]
    )
    supply = np.tile(np.array(list(project.resources.values()), np.int64), (len(times), 1))
    for column, (resource, capacity) in enumerate(project.resources.items()):
        if changes := project.availability.get(resource):
            when, units = np.array(sorted({0: capacity, **changes}.items())).T
            supply[:, column] = units[when.searchsorted(np.maximum(times, 0), "right") - 1]
    changed = np.append(True, (supply[1:] != supply[:-1]).any(axis=1))
    return times[changed], supply[changed]
