"""The translation between a project and its network. A project gets the simplest form that holds it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..common.activity import Activity
from ..common.project import Project, checked
from .general.modes import Modes
from .general.network import Timed, as_textbook
from .general.reading import demands, problem_of
from .jit import Array
from .network import Links, Network


class Impossible(Exception):
    """The links, windows and demands leave no schedule, and it takes no search to see that."""


class Encoding:
    """May raise `Impossible`. The modes `wanted` stay in the network even if others dominate them.

    The network counts time in `unit`, the greatest common divisor of all the project's times. Every
    start in an active schedule is a sum of such times, so the optimum is a multiple of it. Resources that
    could serve all activities at once are left out.
    """

    def __init__(self, project: Project, wanted: Mapping[str, int] | None = None) -> None:
        self._modes: Modes | None = None
        self.project = project = checked(project)
        activities: Sequence[Activity]
        if project.plain:
            activities = project.in_order()
            self.number = {activity.id: j for j, activity in enumerate(activities)}
            self.network, self.unit = self._plain_network(activities)
            return
        problem, self.unit = problem_of(project)
        labels = None if wanted is None else np.array([wanted.get(a.id, 0) for a in project.activities])
        problem = problem.with_useful_modes(labels)
        modes, problem = problem.modes, problem.scarce()
        found = as_textbook(problem)
        if found is None:
            timed = Timed(problem)
            if not timed.possible:
                raise Impossible
            found = timed.network()
        self.network, order = found
        self._modes = modes and modes.take(order)
        self.number = {project.activities[k].id: j for j, k in enumerate(order.tolist())}

    def _plain_network(self, activities: Sequence[Activity]) -> tuple[Network, int]:
        number = self.number
        links = [
            x for j, a in enumerate(activities) for i in a.after for x in (number[i], j, a.lags.get(i, 0))
        ]
        duration, release = [a.duration for a in activities], [a.release for a in activities]
        unit = math.gcd(*duration, *release, *links[2::3]) or 1
        demand = demands(self.project, activities)
        capacity = np.array(list(self.project.resources.values()), np.int64)
        scarce = demand.sum(axis=0) > capacity
        source, target, lag = np.array(links, np.int64).reshape(-1, 3).T
        return Network(
            np.array(duration, np.int64) // unit,
            np.array(release, np.int64) // unit,
            np.zeros(len(activities), np.int64),
            Links(source, target, lag // unit),
            capacity[scarce],
            np.ascontiguousarray(demand[:, scarce]),
        ), unit

    def schedule(self, starts: Array) -> dict[str, int]:
        times = (starts[: self.network.size] * self.unit).tolist()
        return {activity.id: times[self.number[activity.id]] for activity in self.project.activities}

    def modes(self, schedule: Array) -> dict[str, int]:
        if self._modes is None:
            return {}
        choice: Any = 0 if self.network.modes is None else schedule[self.network.size :]
        labels = self._modes.label[self._modes.first[:-1] + choice].tolist()
        return {a.id: labels[self.number[a.id]] for a in self.project.activities if a.modes}

    def starts(self, schedule: Mapping[str, int], modes: Mapping[str, int] | None = None) -> Array:
        """A feasible schedule in the network's terms. Idle time past its horizon may be cut short."""
        times = [schedule[id] // self.unit for id in self.number]
        longest, closer, previous, now = self.network.horizon + 1, {}, 0, 0
        for time in sorted(set(times)):
            closer[time] = now = now + min(time - previous, longest)
            previous = time
        starts, table = np.array([closer[time] for time in times], np.int64), self.network.modes
        if table is None:
            return starts
        labels = np.array([(modes or {}).get(id, 0) for id in self.number])
        return np.append(starts, np.flatnonzero(table.label == labels[table.owner]) - table.first[:-1])
