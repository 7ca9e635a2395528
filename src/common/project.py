"""The project model: activities, resources and the rules that make them a valid project."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any

MAX_ACTIVITIES = 20_000
MAX_RESOURCES = 200
MAX_LINKS = 1_000_000
# Caps every number and the horizon. The kernels multiply these by at most 2**20, which stays inside int64.
MAX_NUMBER = 10**12


class InvalidProject(ValueError):
    """A fault in a project or in its file. `activity` is the id of the activity at fault, if there is one."""

    def __init__(self, message: str, activity: str | None = None) -> None:
        super().__init__(message)
        self.activity = activity


def _whole(value: Any, what: str, activity: str | None = None) -> int:
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InvalidProject(f"{what} must be a whole number, not {value!r}", activity)
    number: Any = value
    if abs(number) > MAX_NUMBER:
        raise InvalidProject(f"{what} is outside the limits of 0 and {MAX_NUMBER:,}", activity)
    if number < 0:
        raise InvalidProject(f"{what} is negative: {number}", activity)
    if number != int(number):
        raise InvalidProject(f"{what} is fractional: {number}; use a finer unit", activity)
    return int(number)


def _amounts(amounts: Any, what: str, activity: str | None = None) -> dict[str, int]:
    if not isinstance(amounts, Mapping):
        raise InvalidProject(f"{what} each name must come as a mapping of names to numbers", activity)
    for name in amounts:
        if not isinstance(name, str) or not name:
            raise InvalidProject(f"{what} {name!r}: the name must be a non-empty string", activity)
    return {name: _whole(amount, f"{what} {name!r}", activity) for name, amount in amounts.items()}


@dataclass(frozen=True)
class Activity:
    """A piece of work that runs without interruption.

    It holds `needs` (resource -> units) while it runs, so one of duration zero holds nothing. It starts
    no earlier than `release`, and only once all of `after` have ended. `lags` (predecessor -> periods)
    adds a wait after a predecessor's end; an id in `lags` is a predecessor even if `after` omits it.
    """

    id: str
    duration: int
    needs: Mapping[str, int] = field(default_factory=dict)
    after: Sequence[str] = ()
    release: int = 0
    _: KW_ONLY
    lags: Mapping[str, int] = field(default_factory=dict)
    name: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id:
            raise InvalidProject(f"an activity's id must be a non-empty string, not {self.id!r}")
        who = f"activity {self.id!r}:"
        if not isinstance(self.name, str):
            raise InvalidProject(f"{who} the name must be a string, not {self.name!r}", self.id)
        if isinstance(self.after, str | Mapping) or not isinstance(self.after, Iterable):
            raise InvalidProject(f"{who} 'after' must be a list of ids, not {self.after!r}", self.id)
        after = list(self.after)
        for other in after:
            if not isinstance(other, str):
                raise InvalidProject(f"{who} the predecessor {other!r} must be a string id", self.id)
        needs = _amounts(self.needs, f"{who} the demand for", self.id)
        lags = _amounts(self.lags, f"{who} the lag after", self.id)
        vars(self).update(
            duration=_whole(self.duration, f"{who} the duration", self.id),
            release=_whole(self.release, f"{who} the release time", self.id),
            needs={resource: units for resource, units in needs.items() if units},
            after=tuple(dict.fromkeys([*after, *lags])),
            lags={other: lag for other, lag in lags.items() if lag},
        )

    def __hash__(self) -> int:
        return hash((self.id, self.duration))


@dataclass(frozen=True, init=False)
class Project:
    """Renewable resources (name -> capacity) and the activities that share them, in any order.

    Raises `InvalidProject` unless the project has a feasible schedule and is within the size limits.
    """

    resources: Mapping[str, int]
    activities: tuple[Activity, ...]
    _index: dict[str, int] = field(repr=False, compare=False)
    _order: list[int] = field(repr=False, compare=False)  # positions, each after its predecessors

    def __init__(
        self, resources: Mapping[str, int] | None = None, activities: Iterable[Activity] = ()
    ) -> None:
        capacities = _amounts({} if resources is None else resources, "the capacity of")
        if not isinstance(activities, Iterable):
            raise InvalidProject(f"'activities' must be a list of Activity objects, not {activities!r}")
        listed = tuple(activities)
        index = _index_by_id(listed)
        _check_limits(capacities, listed)
        for activity in listed:
            _check_references(activity, capacities, index)
        vars(self).update(
            resources=capacities, activities=listed, _index=index, _order=_topological_order(listed, index)
        )

    def __hash__(self) -> int:
        return hash(self.activities)

    def activity(self, id: str) -> Activity:
        """The activity with this id. Raises `KeyError` if there is none."""
        return self.activities[self._index[id]]

    def in_order(self) -> list[Activity]:
        """The activities, each after all of its predecessors."""
        return [self.activities[position] for position in self._order]

    def makespan(self, starts: Mapping[str, int]) -> int:
        """The time at which the last activity ends in a complete schedule."""
        return max(starts[activity.id] + activity.duration for activity in self.activities)


def _index_by_id(activities: Sequence[Activity]) -> dict[str, int]:
    index: dict[str, int] = {}
    for position, activity in enumerate(activities):
        if not isinstance(activity, Activity):
            raise InvalidProject(f"item {position + 1} of the activities is not an Activity: {activity!r}")
        if index.setdefault(activity.id, position) != position:
            raise InvalidProject(f"duplicate id {activity.id!r}", activity.id)
    return index


def _check_limits(capacities: Mapping[str, int], activities: Sequence[Activity]) -> None:
    if not activities:
        raise InvalidProject("the project has no activities")
    horizon = max(a.release for a in activities) + sum(
        a.duration + max(a.lags.values(), default=0) for a in activities
    )
    for count, limit, what in (
        (len(activities), MAX_ACTIVITIES, "activities"),
        (len(capacities), MAX_RESOURCES, "resources"),
        (sum(len(a.after) for a in activities), MAX_LINKS, "precedence links"),
        (horizon, MAX_NUMBER, "periods of durations, lags and release time in all"),
    ):
        if count > limit:
            raise InvalidProject(f"the project has {count:,} {what}; the limit is {limit:,}")


def _check_references(activity: Activity, capacities: Mapping[str, int], index: Mapping[str, int]) -> None:
    for other in activity.after:
        if other not in index:
            raise InvalidProject(f"activity {activity.id!r}: unknown predecessor {other!r}", activity.id)
    for resource, units in activity.needs.items():
        if resource not in capacities:
            raise InvalidProject(f"activity {activity.id!r}: unknown resource {resource!r}", activity.id)
        if activity.duration and units > capacities[resource]:
            raise InvalidProject(
                f"activity {activity.id!r} needs {units} of {resource!r}, "
                f"above its capacity of {capacities[resource]}",
                activity.id,
            )


def _topological_order(activities: Sequence[Activity], index: Mapping[str, int]) -> list[int]:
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
