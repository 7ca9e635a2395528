"""The translation between a project and its network. A project gets the simplest form that holds it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..common.activity import Activity
from ..common.project import Project, checked
from .general.network import Timed, as_textbook
from .general.reading import problem_of
from .jit import Array
from .network import Links, Network


class Impossible(Exception):
    """The links, windows and demands leave no schedule, and it takes no search to see that."""


class Encoding:
    """May raise `Impossible`.

    The network counts time in `unit`, the greatest common divisor of all the project's times. Every
    start in an active schedule is a sum of such times, so the optimum is a multiple of it. Resources that
    could serve all activities at once are left out.
    """

    def __init__(self, project: Project) -> None:
        self.project = project = checked(project)
        activities: Sequence[Activity]
        if project.plain:
            activities = project.in_order()
            self.number = {activity.id: j for j, activity in enumerate(activities)}
            self.network, self.unit = self._plain_network(activities)
            return
        problem, self.unit = problem_of(project, demands(project, project.activities))
        problem = problem.scarce()
        found = as_textbook(problem)
        if found is None:
            timed = Timed(problem)
            if not timed.possible:
                raise Impossible
            found = timed.network()
        self.network, order = found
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
        times = (starts * self.unit).tolist()
        return {activity.id: times[self.number[activity.id]] for activity in self.project.activities}

    def starts(self, schedule: Mapping[str, int]) -> Array:
        """A feasible schedule in the network's terms. Idle time past its horizon may be cut short."""
        times = [schedule[id] // self.unit for id in self.number]
        longest, closer, previous, now = self.network.horizon + 1, {}, 0, 0
        for time in sorted(set(times)):
            closer[time] = now = now + min(time - previous, longest)
            previous = time
        return np.array([closer[time] for time in times], np.int64)


def demands(project: Project, activities: Sequence[Activity]) -> Array:
    column = {resource: k for k, resource in enumerate(project.resources)}
    demand = np.zeros((len(activities), len(column)), np.int64)
    for j, activity in enumerate(activities):
        if activity.duration:
            for resource, units in activity.needs.items():
                demand[j, column[resource]] = units
    return demand
