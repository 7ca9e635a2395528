"""Active schedules and the two generation schemes, by id and without compiled code.

None of these changes a mode: each activity keeps the one in `modes`, or its first.
"""

from __future__ import annotations

import heapq
import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ..common.activity import Activity
from ..common.checker import require_feasible, require_modes
from ..common.project import Modes, Project, checked
from .cycles import Direction
from .features import wider_features
from .handovers import Handovers
from .paths import earliest
from .profile import Profile
from .timing import Timing

Priority = Sequence[str] | Mapping[str, float]
"""An activity list, earlier ids first, or random keys, greater keys first."""


def serial_schedule(project: Project, priority: Priority, *, modes: Modes | None = None) -> dict[str, int]:
    """Start the eligible activity of highest priority as early as it fits. The result is active.

    A scheme never goes back. So it raises `ValueError` for a project with maximum lags or cycles, and for
    an order that misses a deadline or comes too late for a lasting drop in availability.
    """
    scheme = _Scheme(checked(require_modes(project, modes)), priority)
    for activity in scheme.eligible:
        scheme.place(activity, scheme.first_fit(activity))
    return scheme.schedule()


def parallel_schedule(project: Project, priority: Priority, *, modes: Modes | None = None) -> dict[str, int]:
    """Move through time and start, by priority, whatever can start. Nothing waits that could run.

    It takes the same projects as `serial_schedule`.
    """
    scheme = _Scheme(checked(require_modes(project, modes)), priority)
    while eligible := list(scheme.eligible):
        fits = [scheme.first_fit(activity) for activity in eligible]
        scheme.place(eligible.pop(fits.index(min(fits))), min(fits))
        for other in eligible:
            scheme.eligible.push(other)
    return scheme.schedule()


def left_justify(
    project: Project, starts: Mapping[str, int], *, together: bool = False, modes: Modes | None = None
) -> dict[str, int]:
    """An active schedule in which nothing starts later. Raises `InfeasibleSchedule` on an infeasible one.

    Activities that leads or maximum lags tie may hold each other back, so that they can move only together.
    They do, except that without `together` a schedule that is active already stays as it is.
    """
    project = checked(project)
    starts = require_feasible(project, starts, modes)
    return justified(require_modes(project, modes), starts, together=together)


def is_active(project: Project, starts: Mapping[str, int], *, modes: Modes | None = None) -> bool:
    """Whether, in this feasible schedule, no activity can start earlier while the others stay."""
    project = checked(project)
    starts = require_feasible(project, starts, modes)
    return _each_earlier(Timing(require_modes(project, modes)), starts) == starts


def justified(
    project: Project, starts: Mapping[str, int], *, together: bool = True, stop_at: float = math.inf
) -> dict[str, int]:
    """`left_justify` for arguments that are checked. After `stop_at`, by `time.monotonic`, it hurries, and
    the result may not be active."""
    timing = Timing(project)
    moved = _each_earlier(timing, starts, stop_at)
    if project.plain or (moved == starts and not together):
        return moved
    while time.monotonic() < stop_at:
        starts, moved = moved, _each_earlier(timing, _all_earlier(project, moved), stop_at)
        if moved == starts:
            break
    return moved


def _each_earlier(timing: Timing, starts: Mapping[str, int], stop_at: float = math.inf) -> dict[str, int]:
    """Move each activity in the order of the starts. Those still to come start no earlier than it did, so
    they are not in its way."""
    project, moved = timing.project, dict(starts)
    queue = _Eligible(
        project, sorted(moved, key=moved.__getitem__), {a.id: a.after for a in project.activities}
    )
    profile, forward = Profile(timing, max(moved.values())), Direction(timing)
    busy_until = {r: max(project.availability.get(r, ()), default=0) for r in project.resources}
    for activity in queue:
        id, ready = activity.id, timing.ready(activity.id, moved)
        held = activity.needs if activity.duration else {}
        hurried = time.monotonic() > stop_at
        if hurried:  # look for no gap, and go where nothing else is
            start = forward.allowed(id, max([ready, *map(busy_until.__getitem__, held)]))
        else:
            start = profile.first_fit(activity, ready)
        if start is not None and start < moved[id]:
            moved[id] = start
        if not hurried:
            profile.book(activity, moved[id])
        finish = timing.point(id, "F", moved[id])
        for resource in held:
            busy_until[resource] = max(busy_until[resource], finish)
        queue.release_successors(activity)
    return moved


def _all_earlier(project: Project, starts: Mapping[str, int]) -> dict[str, int]:
    """The earliest schedule in which the same units pass between the same activities."""
    handovers = Handovers(project, starts)
    return earliest(Timing(project, handovers.relations()), handovers.releases)


class _Scheme:
    """A schedule that is built by placing each activity once, after the sources of its links."""

    def __init__(self, project: Project, priority: Priority) -> None:
        self._timing = timing = Timing(project)
        sources = {id: [arc.source for arc in arcs] for id, arcs in timing.into.items()}
        if found := [name for name in wider_features(project) if name in ("maximum lags", "cycles")]:
            raise _refusal(found[0])
        self.eligible = _Eligible(project, priority, sources)
        self._profile = Profile(timing)
        self._starts: dict[str, int] = {}

    def first_fit(self, activity: Activity) -> int:
        id, deadline = activity.id, activity.deadline
        start = self._profile.first_fit(activity, self._timing.ready(id, self._starts))
        if start is None:
            raise _refusal(f"the availability, which in this order never leaves enough for {id!r}")
        if deadline is not None and self._timing.point(id, "F", start) > deadline:
            raise _refusal(f"the deadline of {id!r}, which this order misses")
        return start

    def place(self, activity: Activity, start: int) -> None:
        self._starts[activity.id] = start
        self._profile.book(activity, start)
        self.eligible.release_successors(activity)

    def schedule(self) -> dict[str, int]:
        return {activity.id: self._starts[activity.id] for activity in self._timing.project.activities}


def _refusal(obstacle: str) -> ValueError:
    return ValueError(f"a generation scheme places each activity once, and cannot meet {obstacle}; use solve")


class _Eligible:
    """The activities whose `sources` have all been scheduled. Iterating removes them, best first."""

    def __init__(self, project: Project, priority: Priority, sources: Mapping[str, Sequence[str]]) -> None:
        if sorted(priority) != sorted(activity.id for activity in project.activities):
            raise ValueError("an activity list or a set of keys must name every activity once")
        ranked = sorted(priority, key=lambda id: -priority[id]) if isinstance(priority, Mapping) else priority
        self._ranked = [project.activity(id) for id in ranked]
        self._rank = {id: rank for rank, id in enumerate(ranked)}
        self._waiting = Counter({id: len(others) for id, others in sources.items()})
        self._successors: dict[str, list[Activity]] = defaultdict(list)
        self._heap: list[int] = []
        for activity in project.activities:
            for other in sources[activity.id]:
                self._successors[other].append(activity)
            if not sources[activity.id]:
                self.push(activity)

    def __iter__(self) -> Iterator[Activity]:
        while self._heap:
            yield self._ranked[heapq.heappop(self._heap)]

    def push(self, activity: Activity) -> None:
        heapq.heappush(self._heap, self._rank[activity.id])

    def release_successors(self, activity: Activity) -> None:
        for successor in self._successors[activity.id]:
            self._waiting[successor.id] -= 1
            if not self._waiting[successor.id]:
                self.push(successor)
