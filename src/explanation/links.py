"""Why each activity starts when it does, and the chain of such reasons that fixes the makespan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from ..common.activity import Activity
from ..common.project import Project
from .loads import held, resource_loads


@dataclass(frozen=True)
class Link:
    """What stops `activity` from starting one period before `time`; `str()` gives it in words.

    By `kind`:
    "start": it starts with the project.
    "release": it starts at its release time.
    "precedence": its predecessor `waits_for` ends `lag` periods before.
    "resource": an extra relation. It needs `needed` units of `resource`, only `free` are left in the
    period before, and `waits_for` gives some back at `time`.
    "idle": nothing does. An active schedule has no such link.
    """

    activity: str
    kind: Literal["start", "release", "precedence", "resource", "idle"]
    time: int
    waits_for: str | None = None
    lag: int = 0
    resource: str | None = None
    needed: int | None = None
    free: int | None = None

    @property
    def extra_predecessors(self) -> list[str]:
        """What this link adds to the project's own precedences."""
        return [self.waits_for] if self.resource and self.waits_for else []

    def __str__(self) -> str:
        return f"{self.activity} {self.reason()}"

    def reason(self, label: Callable[[str], str] = str, moment: Callable[[int], str] = str) -> str:
        """The sentence without its subject. `label` words an id, and `moment` a time."""
        if self.waits_for is None:
            return {
                "start": "starts with the project",
                "release": f"waits for its release time, {moment(self.time)}",
            }.get(self.kind, "waits for nothing: it could start earlier")
        if self.resource is not None:
            return f"waits for {label(self.waits_for)}: {self._shortage(self.resource)}"
        lag = f", with a lag of {self.lag}" if self.lag else ""
        return f"follows its predecessor {label(self.waits_for)}{lag}"

    def _shortage(self, resource: str) -> str:
        name = resource if resource[-1].isdigit() else f"the {resource}"  # "R1", but "the crew"
        if self.free:
            verb = "is" if self.free == 1 else "are"
            return f"it needs {self.needed} of {name}, and only {self.free} {verb} free"
        plural = resource.endswith("s") and not resource.endswith(("ss", "us", "is", "gas"))
        return f"{name} {'are' if plural else 'is'} fully booked"


class Links:
    """The link of every activity in a feasible schedule, worked out on demand."""

    def __init__(self, project: Project, starts: Mapping[str, int]) -> None:
        self.project = project
        self.starts = starts
        self.finishes = {a.id: starts[a.id] + a.duration for a in project.activities}
        self.loads = resource_loads(project, starts)
        self._ending: dict[int, list[Activity]] = defaultdict(list)
        for activity in project.activities:
            self._ending[self.finishes[activity.id]].append(activity)
        self._largest: dict[tuple[str, int], str] = {}

    def of(self, id: str) -> Link:
        """A precedence or a release time comes first, because no extra capacity would lift it."""
        activity, start = self.project.activity(id), self.starts[id]
        if start == 0:
            return Link(id, "start", start)
        for other in activity.after:
            lag = activity.lags.get(other, 0)
            if self.finishes[other] + lag == start:
                return Link(id, "precedence", start, other, lag)
        if start == activity.release:
            return Link(id, "release", start)
        for resource, units in held(activity).items():
            free = self.project.resources[resource] - self.loads[resource].at(start - 1)
            if units > free:
                holder = self._largest_holder(resource, start)
                return Link(id, "resource", start, holder, resource=resource, needed=units, free=free)
        return Link(id, "idle", start)

    def chain(self) -> tuple[Link, ...]:
        """The links that lead to the last finish, earliest first."""
        last = max(reversed(self.project.in_order()), key=lambda activity: self.finishes[activity.id])
        chain = [self.of(last.id)]
        while (before := chain[-1].waits_for) is not None:
            chain.append(self.of(before))
        return tuple(reversed(chain))

    def _largest_holder(self, resource: str, time: int) -> str:
        """Who gives back the most at `time`. Someone does, since what did not fit before then fits."""
        if (resource, time) not in self._largest:
            holder = max(self._ending[time], key=lambda activity: held(activity).get(resource, 0))
            self._largest[resource, time] = holder.id
        return self._largest[resource, time]
