"""The textbook CP-SAT model: an interval for each activity and a cumulative constraint for each resource."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..common.project import Project


def one_at_a_time(project: Project) -> dict[str, int]:
    """The schedule that runs the activities in turn. It is always feasible, so its end is a safe horizon."""
    starts: dict[str, int] = {}
    ends: dict[str, int] = {}
    clock = 0
    for activity in project.in_order():
        waits = (ends[other] + lag for other, lag in activity.lags.items())
        starts[activity.id] = max(clock, activity.release, *waits)
        clock = ends[activity.id] = starts[activity.id] + activity.duration
    return starts


class TextbookModel:
    """All schedules that end by `deadline`, with the makespan as the objective.

    The makespan is a variable of its own that follows every activity, so no sink is trusted.
    """

    def __init__(self, project: Project, deadline: int) -> None:
        from ortools.sat.python import cp_model

        self.project = project
        self.model: Any = cp_model.CpModel()
        self.starts = {a.id: self.model.new_int_var(0, deadline, "") for a in project.activities}
        self.makespan = self.model.new_int_var(0, deadline, "makespan")
        self._add_times()
        self._add_resources()
        self.model.minimize(self.makespan)

    def _add_times(self) -> None:
        ends = {a.id: self.starts[a.id] + a.duration for a in self.project.activities}
        followed = {other for activity in self.project.activities for other in activity.after}
        for activity in self.project.activities:
            start = self.starts[activity.id]
            if activity.release:
                self.model.add(start >= activity.release)
            for other in activity.after:
                self.model.add(start >= ends[other] + activity.lags.get(other, 0))
            if activity.id not in followed:  # any other activity ends before one of these starts
                self.model.add(self.makespan >= ends[activity.id])

    def _add_resources(self) -> None:
        # A milestone holds nothing, whatever demand it lists.
        working = [activity for activity in self.project.activities if activity.duration and activity.needs]
        intervals = {
            a.id: self.model.new_fixed_size_interval_var(self.starts[a.id], a.duration, "") for a in working
        }
        for resource, capacity in self.project.resources.items():
            if users := [activity for activity in working if resource in activity.needs]:
                self.model.add_cumulative(
                    [intervals[user.id] for user in users], [user.needs[resource] for user in users], capacity
                )

    def hint(self, starts: Mapping[str, int]) -> None:
        for id, variable in self.starts.items():
            self.model.add_hint(variable, starts[id])
        self.model.add_hint(self.makespan, self.project.makespan(starts))

    def schedule(self, solution: Any) -> dict[str, int]:
        """The starts in `solution`, which is a solver or a solution callback."""
        return {id: solution.value(variable) for id, variable in self.starts.items()}
