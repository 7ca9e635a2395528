"""The checks that make statements a project: their types, what they name, and no cycle in `after`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .activity import Activity, Link
from .calendar import Calendar
from .values import InvalidProject, name_of, whole


def valid_links(links: Any) -> tuple[Link, ...]:
    if isinstance(links, str | Mapping) or not isinstance(links, Iterable):
        raise InvalidProject(f"'links' must be a list of Link objects, not {links!r}")
    listed = tuple(links)
    for position, link in enumerate(listed, 1):
        if not isinstance(link, Link):
            raise InvalidProject(f"item {position} of the links is not a Link: {link!r}")
    return listed


def valid_availability(given: Any, capacities: Mapping[str, int]) -> dict[str, dict[int, int]]:
    if not isinstance(given, Mapping):
        raise InvalidProject(f"'availability' must map each resource to times and units, not {given!r}")
    availability = {}
    for resource, changes in given.items():
        what = f"the availability of {resource!r}"
        if resource not in capacities:
            raise InvalidProject(f"{what}: unknown resource")
        if not isinstance(changes, Mapping):
            raise InvalidProject(f"{what} must map times to units, not {changes!r}")
        pairs = [(whole(t, f"a time in {what}"), whole(u, f"{what} from {t}")) for t, u in changes.items()]
        if pairs:
            availability[resource] = dict(sorted(pairs))
    return availability


def valid_calendars(given: Any) -> dict[str, Calendar]:
    if not isinstance(given, Mapping):
        raise InvalidProject(f"'calendars' must map names to Calendar objects, not {given!r}")
    for name, calendar in given.items():
        if not isinstance(calendar, Calendar):
            raise InvalidProject(f"the calendar {name!r} is not a Calendar: {calendar!r}")
        name_of(name, "a calendar's name")
    return dict(given)


def index_by_id(activities: Sequence[Activity]) -> dict[str, int]:
    index: dict[str, int] = {}
    for position, activity in enumerate(activities):
        if not isinstance(activity, Activity):
            raise InvalidProject(f"item {position + 1} of the activities is not an Activity: {activity!r}")
        if index.setdefault(activity.id, position) != position:
            raise InvalidProject(f"duplicate id {activity.id!r}", activity.id)
    return index


def check_needs(
    activities: Sequence[Activity], capacities: Mapping[str, int], budgets: Mapping[str, int], plain: bool
) -> None:
    for name in filter(capacities.__contains__, budgets):
        raise InvalidProject(f"{name!r} is the name of both a resource and a budget")
    for activity in activities:
        id = activity.id
        for resource, units in (need for needs in _all_needs(activity) for need in needs.items()):
            if resource not in capacities and resource not in budgets:
                raise InvalidProject(f"activity {id!r}: unknown resource {resource!r}", id)
            if plain and activity.duration and units > capacities[resource]:
                raise InvalidProject(
                    f"activity {id!r} needs {units} of {resource!r}, "
                    f"above its capacity of {capacities[resource]}",
                    id,
                )


def check_references(
    activities: Sequence[Activity],
    links: Sequence[Link],
    calendars: Mapping[str, Calendar],
    index: Mapping[str, int],
) -> None:
    for activity in activities:
        id = activity.id
        for other in activity.after:
            if other not in index:
                raise InvalidProject(f"activity {id!r}: unknown predecessor {other!r}", id)
        if activity.calendar is not None and activity.calendar not in calendars:
            raise InvalidProject(f"activity {id!r}: unknown calendar {activity.calendar!r}", id)
    for link in links:
        faults = [f"unknown activity {id!r}" for id in (link.source, link.target) if id not in index]
        if link.calendar is not None and link.calendar not in calendars:
            faults.append(f"unknown calendar {link.calendar!r}")
        if faults:
            known = next((id for id in (link.target, link.source) if id in index), None)
            raise InvalidProject(f"the link from {link.source!r} to {link.target!r}: {faults[0]}", known)


def _all_needs(activity: Activity) -> list[Mapping[str, int]]:
    return [activity.needs, *(mode.needs for mode in activity.modes)]


def topological_order(activities: Sequence[Activity], index: Mapping[str, int]) -> list[int]:
    """Depth-first, so that a project that is already in order keeps it and a cycle lies on the path."""
    order: list[int] = []
    placed: set[int] = set()
    for root in range(len(activities)):
        if root in placed:
            continue
        path = {root: iter(activities[root].after)}
        while path:
            position = next(reversed(path))
            other = next((index[id] for id in path[position] if index[id] not in placed), None)
            if other is None:
                path.popitem()
                placed.add(position)
                order.append(position)
            elif other in path:
                trail = list(path)
                cycle = [activities[k].id for k in [other, *reversed(trail[trail.index(other) :])]]
                raise InvalidProject(f"the precedences form a cycle: {' -> '.join(cycle)}", cycle[0])
            else:
                path[other] = iter(activities[other].after)
    return order
