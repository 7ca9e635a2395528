"""How much of each resource a schedule uses over time."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate

from ..common.activity import Activity
from ..common.project import Project


@dataclass(frozen=True)
class Load:
    """A step function: `units[k]` are in use from `times[k]` until the next time."""

    times: list[int]
    units: list[int]

    def at(self, time: int) -> int:
        step = bisect_right(self.times, time)
        return self.units[step - 1] if step else 0

    def since(self, time: int) -> int:
        """When the stretch that holds `time` began."""
        step = bisect_right(self.times, time)
        return self.times[step - 1] if step else 0

    def steps(self) -> Iterator[tuple[int, int, int]]:
        """Each stretch as (from, until, units)."""
        return zip(self.times, self.times[1:], self.units, strict=False)


def held(activity: Activity) -> Mapping[str, int]:
    """The units that the activity really holds: none if it takes no time."""
    return activity.needs if activity.duration else {}


def supply(project: Project, resource: str) -> Load:
    """The units that there are. The last stretch never ends."""
    steps = {0: project.resources[resource], **project.availability.get(resource, {})}
    return Load(list(steps), list(steps.values()))


def resource_loads(project: Project, starts: Mapping[str, int]) -> dict[str, Load]:
    changes: dict[str, dict[int, int]] = {resource: defaultdict(int) for resource in project.resources}
    for activity in project.activities:
        start = starts[activity.id]
        finish = project.finish(activity.id, start)
        for resource, units in held(activity).items():
            changes[resource][start] += units
            changes[resource][finish] -= units
    return {resource: _running_total(change) for resource, change in changes.items()}


def _running_total(changes: Mapping[int, int]) -> Load:
    times = sorted(time for time, change in changes.items() if change)
    return Load(times, list(accumulate(changes[time] for time in times)))
