"""The project model: activities, resources and budgets, and what follows from them."""

from __future__ import annotations

import marshal
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from .activity import Activity, Link, Mode
from .calendar import Calendar
from .validation import (
    check_needs,
    check_references,
    index_by_id,
    topological_order,
    valid_availability,
    valid_calendars,
    valid_links,
)
from .values import (
    MAX_ACTIVITIES,
    MAX_ALL_MODES,
    MAX_BREAKS,
    MAX_CHANGES,
    MAX_LINKS,
    MAX_NUMBER,
    MAX_RESOURCES,
    InvalidProject,
    amounts,
)

Modes = Mapping[str, int]  # activity id -> the index of its mode. An absent id means 0


@dataclass(frozen=True, init=False)
class Project:
    """Renewable resources (name -> capacity) and the activities that share them, in any order.

    `links` join activities in every way that `after` cannot. `availability` (resource -> {time: units})
    changes a capacity from each time on. `calendars` are those that activities and links name. `budgets`
    (name -> total) are spent once by each activity whose needs name them.

    Raises `InvalidProject` if a statement is malformed or the project is past a size limit. A project that is
    `plain` always has a schedule. Any other may have none, which `solve` finds out.
    """

    resources: Mapping[str, int]
    activities: tuple[Activity, ...]
    links: tuple[Link, ...]
    availability: Mapping[str, Mapping[int, int]]
    calendars: Mapping[str, Calendar]
    budgets: Mapping[str, int]

    def __init__(
        self,
        resources: Mapping[str, int] | None = None,
        activities: Iterable[Activity] = (),
        links: Iterable[Link] = (),
        availability: Mapping[str, Mapping[int, int]] | None = None,
        calendars: Mapping[str, Calendar] | None = None,
        budgets: Mapping[str, int] | None = None,
    ) -> None:
        capacities = amounts({} if resources is None else resources, "the capacity of")
        if not isinstance(activities, Iterable):
            raise InvalidProject(f"'activities' must be a list of Activity objects, not {activities!r}")
        listed = tuple(activities)
        self._index: dict[str, int]
        self._order: list[int]  # positions, each after its predecessors
        self._as_checked: bytes
        vars(self).update(
            resources=capacities,
            activities=listed,
            links=valid_links(links),
            availability=valid_availability({} if availability is None else availability, capacities),
            calendars=valid_calendars({} if calendars is None else calendars),
            budgets=amounts({} if budgets is None else budgets, "the budget"),
            _index=index_by_id(listed),
        )
        check_references(listed, self.links, self.calendars, self._index)
        check_needs(listed, capacities, self.budgets, self.plain)
        _check_limits(self)
        vars(self).update(_order=topological_order(listed, self._index), _as_checked=_contents(self))

    def __hash__(self) -> int:
        return hash(self.activities)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than some of the fields."""
        vars(self).update(links=(), availability={}, calendars={}, budgets={}, _as_checked=b"")
        vars(self).update(state)

    @property
    def plain(self) -> bool:
        """Whether this is the textbook problem, with release times and `lags` at most."""
        return not (
            self.links
            or self.availability
            or self.budgets
            or any(a.deadline is not None or a.calendar is not None or a.modes for a in self.activities)
        )

    def activity(self, id: str) -> Activity:
        """The activity with this id. Raises `KeyError` if there is none."""
        return self.activities[self._index[id]]

    def in_order(self) -> list[Activity]:
        """The activities, each after all of those in its `after`."""
        return [self.activities[position] for position in self._order]

    def finish(self, id: str, start: int, mode: int = 0) -> int:
        """When an activity finishes, its pauses included."""
        activity = self.activity(id)
        return shift(self, activity.calendar, start, _duration(activity, mode))

    def makespan(self, starts: Mapping[str, int], modes: Modes | None = None) -> int:
        """The time at which the last activity ends in a complete schedule."""
        picked = modes or {}
        return max(
            shift(self, a.calendar, starts[a.id], _duration(a, picked.get(a.id, 0))) for a in self.activities
        )


def has_modes(project: Project) -> bool:
    """Whether the project states modes or budgets."""
    return bool(project.budgets) or any(activity.modes for activity in project.activities)


def modes_of(activity: Activity) -> Sequence[Mode]:
    """The ways to do an activity, of which there is at least one."""
    return activity.modes or (Mode(activity.duration, activity.needs),)


def with_modes(project: Project, modes: Modes | None) -> Project:
    """The project that a choice of modes makes, with no modes and no budgets.

    Whether the choice keeps to the budgets and the capacities is for `check` to say, so this refuses neither.
    """
    if not has_modes(project):
        return project
    picked, activities = modes or {}, []
    for activity in project.activities:
        mode, fixed = modes_of(activity)[picked.get(activity.id, 0)], copy(activity)
        held = {name: units for name, units in mode.needs.items() if name not in project.budgets}
        vars(fixed).update(duration=mode.duration, needs=held, modes=())
        activities.append(fixed)
    chosen = copy(project)
    vars(chosen).update(activities=tuple(activities), budgets={}, _as_checked=b"")
    return chosen


def _duration(activity: Activity, mode: int) -> int:
    return activity.modes[mode].duration if activity.modes else activity.duration


def longest(activity: Activity) -> int:
    return max(mode.duration for mode in activity.modes) if activity.modes else activity.duration


def shift(project: Project, calendar: str | None, time: int, periods: int) -> int:
    """`time` moved by working periods of the project's calendar of that name, or by plain ones."""
    return time + periods if calendar is None else project.calendars[calendar].shift(time, periods)


def all_links(project: Project) -> Iterator[Link]:
    """What `after` and `lags` say, as links, and then `links`."""
    for activity in project.activities:
        for other in activity.after:
            yield Link(other, activity.id, "FS", activity.lags.get(other, 0))
    yield from project.links


def horizon(project: Project) -> int:
    """If there is a schedule at all, a shortest one ends by this time.

    After the last release, break and change of availability, all periods are alike. If no activity runs in
    one of them, and none waits out a lag in it, everything after it can move one period earlier.
    """
    waits = {a.id: max(a.lags.values(), default=0) for a in project.activities}
    for link in project.links:
        waits[link.target] = max(waits[link.target], link.lag)
        if link.max_lag is not None:
            waits[link.source] = max(waits[link.source], -link.max_lag)
    settled = max(
        *(a.release for a in project.activities),
        *(calendar.breaks[-1][1] for calendar in project.calendars.values() if calendar.breaks),
        *(max(changes, default=0) for changes in project.availability.values()),
        0,
    )
    return settled + sum(waits.values()) + sum(map(longest, project.activities))


def checked(project: Project) -> Project:
    """The project itself, or, if its mappings were changed after it was built, a copy that is checked afresh.

    Compiled code trusts a project, so everything that leads there takes it through this first.
    """
    with suppress(AttributeError):  # it holds something that no checked project does
        if _contents(project) == project._as_checked:
            return project
    activities = (replace(a, modes=tuple(map(replace, a.modes))) for a in project.activities)
    return replace(project, activities=tuple(activities), links=tuple(map(replace, project.links)))


def _contents(project: Project) -> bytes:
    """Unlike `==`, these bytes tell 2 from 2.0. Version 2 of the format does not depend on identities."""
    parts = [
        vars(a) | {"modes": list(map(vars, a.modes))} if a.modes else vars(a) for a in project.activities
    ]
    parts += map(vars, project.links)
    breaks = {name: calendar.breaks for name, calendar in project.calendars.items()}
    contents: Any = project.resources, parts, project.availability, breaks, project.budgets
    try:
        return marshal.dumps(contents, 2)
    except ValueError:  # such as a name that is of a subclass of str
        return repr(project).encode(errors="backslashreplace")


def _check_limits(project: Project) -> None:
    activities = project.activities
    if not activities:
        raise InvalidProject("the project has no activities")
    for count, limit, what in (
        (len(activities), MAX_ACTIVITIES, "activities"),
        (len(project.resources), MAX_RESOURCES, "resources"),
        (len(project.budgets), MAX_RESOURCES, "budgets"),
        (sum(len(a.modes) for a in activities), MAX_ALL_MODES, "modes"),
        (sum(len(a.after) for a in activities) + len(project.links), MAX_LINKS, "precedence links"),
        (sum(len(calendar.breaks) for calendar in project.calendars.values()), MAX_BREAKS, "breaks"),
        (sum(map(len, project.availability.values())), MAX_CHANGES, "changes of availability"),
        (horizon(project), MAX_NUMBER, "periods of durations and lags, with the latest time it states"),
    ):
        if count > limit:
            raise InvalidProject(f"the project has {count:,} {what}; the limit is {limit:,}")
