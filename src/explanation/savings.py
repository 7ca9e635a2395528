"""What one more unit of each resource would save, by solving the project again with it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from time import perf_counter
from typing import Any

from .. import solver
from ..common.checker import check
from ..common.project import Project
from ..common.result import Interrupted, Result
from ..common.values import MAX_NUMBER
from ..formats.plan import carry, translation_of
from ..formats.plan.words import figure
from .loads import held, supply


@dataclass(frozen=True)
class Saving:
    """What raising `resource` from `capacity` by one unit takes off the shortest plan.

    `periods` is the difference between the best plans found without and with the unit, or None if there was
    no time to look. The difference between the true optima lies from `at_least` to `at_most`. If its
    availability `varies`, the unit is added at all times. Where a planner's file has shares, one unit of
    the user's is `scale` of the project's, in which `capacity` is counted.
    """

    resource: str
    capacity: int
    periods: int | None
    at_least: int
    at_most: int
    varies: bool = False
    scale: int = 1

    @property
    def proved(self) -> bool:
        return self.at_least == self.at_most

    def __str__(self) -> str:
        return f"{self.change()}: {self.outcome()}"

    @property
    def units(self) -> Fraction:
        """The capacity in the user's units."""
        return Fraction(self.capacity, self.scale)

    def change(self) -> str:
        return f"{self.resource}, {self.step()}"

    def step(self, arrow: str = "->") -> str:
        return (
            "one more at all times"
            if self.varies
            else f"{figure(self.units)} {arrow} {figure(self.units + 1)}"
        )

    def outcome(self, periods: Callable[[int], str] = str) -> str:
        if self.periods is None:
            return f"not tried (it could save at most {periods(self.at_most)})"
        saves = f"saves {periods(self.periods) if self.periods else 'nothing'}"
        if self.proved:
            return f"{saves} (proved)"
        least = periods(self.at_least).partition(" ")[0]
        return f"{saves} (only found; the true saving is {least} to {periods(self.at_most)})"


class Study:
    """A series of solves under one time limit. `best` is the best known with the capacities as they are."""

    def __init__(self, first: Result, critical_path: int, seconds: float | None, options: dict[str, Any]):
        self.best = first
        self._critical_path = critical_path
        self._seconds = seconds
        self._options = options
        self._raised: dict[str, tuple[int, int]] = {}  # makespan and lower bound with one more unit
        project = first.project
        demand = dict.fromkeys(project.resources, 0)
        for activity in project.activities:
            for resource, units in held(activity).items():
                demand[resource] += units
        # With any other resource every activity fits at once, so one more unit allows nothing new.
        self._scarce = [name for name in project.resources if demand[name] > min(supply(project, name).units)]

    def run(self) -> None:
        """Each solve gets an equal share of the time that the earlier ones left."""
        for done, resource in enumerate(self._scarce):
            if self.best.makespan == self._critical_path or (
                self._seconds is not None and self._seconds <= 0
            ):
                return
            project = self.best.project
            if max(supply(project, resource).units) + _scale(project, resource) <= MAX_NUMBER:
                self._try(resource, len(self._scarce) - done)

    def savings(self) -> tuple[Saving, ...]:
        project = self.best.project
        return tuple(
            replace(
                self._saving(name, capacity), varies=name in project.availability, scale=_scale(project, name)
            )
            for name, capacity in project.resources.items()
        )

    def _try(self, resource: str, shares: int) -> None:
        began = perf_counter()
        raised = _with_one_more(self.best.project, resource)
        preparation = perf_counter() - began
        limit = None if self._seconds is None else self._seconds / shares
        try:
            result = solver.solve(raised, time_limit=limit, start_from=self.best.starts, **self._options)
        except Interrupted as interrupt:
            self._record(resource, interrupt.result)
            raise
        self._record(resource, result)
        if self._seconds is not None:
            self._seconds -= preparation + result.seconds  # not the clock, which includes compiling

    def _record(self, resource: str, result: Result) -> None:
        """A plan that never uses the extra unit is no credit to it, and a bound with it holds without it."""
        best = self.best
        if result.makespan < best.makespan and not check(best.project, result.starts):
            best = replace(best, starts=result.starts, makespan=result.makespan, history=())
        self.best = replace(best, lower_bound=max(best.lower_bound, result.lower_bound))
        self._raised[resource] = result.makespan, result.lower_bound

    def _saving(self, resource: str, capacity: int) -> Saving:
        best = self.best
        if resource not in self._scarce or best.makespan == self._critical_path:
            return Saving(resource, capacity, 0, 0, 0)
        if resource not in self._raised:
            return Saving(resource, capacity, None, 0, best.makespan - self._critical_path)
        makespan, bound = self._raised[resource]
        return Saving(
            resource,
            capacity,
            periods=max(best.makespan - makespan, 0),
            at_least=max(best.lower_bound - makespan, 0),
            at_most=best.makespan - max(bound, self._critical_path),
        )


def _scale(project: Project, resource: str) -> int:
    translation = translation_of(project)
    return translation.scales.get(resource, 1) if translation else 1


def _with_one_more(project: Project, resource: str) -> Project:
    """It is still the planner's plan, so that its bounds are ones that hold for that."""
    one = _scale(project, resource)
    changes = {time: units + one for time, units in project.availability.get(resource, {}).items()}
    raised = replace(
        project,
        resources={**project.resources, resource: min(project.resources[resource] + one, MAX_NUMBER)},
        availability={**project.availability, resource: changes},
    )
    return carry(raised, project)
