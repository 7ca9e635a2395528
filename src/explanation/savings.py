"""What one more unit of each resource, or more budget, would save, by solving the project again with it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from time import perf_counter
from typing import Any, NamedTuple

from .. import solver
from ..common.checker import check
from ..common.project import Project, modes_of
from ..common.result import Interrupted, Result
from ..common.values import MAX_NUMBER
from ..formats.plan import carry, translation_of
from ..formats.plan.words import figure
from .loads import supply


@dataclass(frozen=True)
class Saving:
    """What raising `resource` from `capacity` by one unit takes off the shortest plan.

    `periods` is the difference between the best plans found without and with the unit, or None if there was
    no time to look. The difference between the true optima lies from `at_least` to `at_most`. If its
    availability `varies`, the unit is added at all times. Where a planner's file has shares, one unit of
    the user's is `scale` of the project's, in which `capacity` is counted.

    With `enough`, it is a budget that is lifted altogether, and the plan found then spends that much.
    """

    resource: str
    capacity: int
    periods: int | None
    at_least: int
    at_most: int
    varies: bool = False
    scale: int = 1
    enough: int | None = None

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
        if self.enough is not None:
            more = f"{figure(Fraction(self.enough, self.scale))} or more" if self.periods else "no limit"
            return f"{figure(self.units)} {arrow} {more}"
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


class _Change(NamedTuple):
    """One more unit of a resource or a budget, or with `lifted` as much of a budget as could be spent."""

    name: str
    lifted: bool = False


class Study:
    """A series of solves under one time limit. `best` is the best known with the capacities as they are."""

    def __init__(self, first: Result, critical_path: int, seconds: float | None, options: dict[str, Any]):
        self.best = first
        self._critical_path = critical_path
        self._seconds = seconds
        self._options = options
        self._raised: dict[_Change, Result] = {}
        project = first.project
        translation, limits = translation_of(project), {**project.resources, **project.budgets}
        self._limits = {
            name: units for name, units in limits.items() if not translation or name in translation.scales
        }
        self._most = _most_needed(project)
        # With any other resource every activity fits at once, so one more unit allows nothing new.
        least = {name: min(supply(project, name).units) for name in project.resources} | dict(project.budgets)
        scarce = [name for name in self._limits if self._most[name] > least[name]]
        self._changes = [
            *(_Change(name, True) for name in scarce if name in project.budgets),
            *map(_Change, scarce),
        ]

    def run(self) -> None:
        """Each solve gets an equal share of the time that the earlier ones left."""
        for done, change in enumerate(self._changes):
            if self.best.makespan == self._critical_path or (
                self._seconds is not None and self._seconds <= 0
            ):
                return
            self._try(change, len(self._changes) - done)

    def savings(self) -> tuple[Saving, ...]:
        return tuple(self._saving(_Change(name)) for name in self._limits)

    def budget_savings(self) -> tuple[Saving, ...]:
        return tuple(self._saving(_Change(name, True)) for name in self.best.project.budgets)

    def _try(self, change: _Change, shares: int) -> None:
        began, project, name = perf_counter(), self.best.project, change.name
        more = self._most[name] - self._limits[name] if change.lifted else _scale(project, name)
        if max([self._limits[name], *project.availability.get(name, {}).values()]) + more > MAX_NUMBER:
            return
        raised = _with_more(project, name, more)
        preparation = perf_counter() - began
        limit = None if self._seconds is None else self._seconds / shares
        try:
            result = solver.solve(raised, time_limit=limit, start_from=self.best, **self._options)
        except Interrupted as interrupt:
            self._record(change, interrupt.result)
            raise
        self._record(change, result)
        if self._seconds is not None:
            self._seconds -= preparation + result.seconds  # not the clock, which includes compiling

    def _record(self, change: _Change, result: Result) -> None:
        """A plan that never uses the extra unit is no credit to it, and a bound with it holds without it."""
        best = self.best
        if result.makespan < best.makespan and not check(best.project, result.starts, result.modes):
            best = replace(
                best, starts=result.starts, modes=result.modes, makespan=result.makespan, history=()
            )
        self.best = replace(best, lower_bound=max(best.lower_bound, result.lower_bound))
        self._raised[change] = result

    def _saving(self, change: _Change) -> Saving:
        best, name, limit = self.best, change.name, self._limits[change.name]
        varies, scale = name in best.project.availability, _scale(best.project, name)
        nothing = Saving(name, limit, 0, 0, 0, varies, scale, limit if change.lifted else None)
        if change not in self._changes or best.makespan == self._critical_path:
            return nothing
        if change not in self._raised:
            return replace(nothing, periods=None, at_most=best.makespan - self._critical_path)
        raised = self._raised[change]
        return replace(
            nothing,
            periods=max(best.makespan - raised.makespan, 0),
            at_least=max(best.lower_bound - raised.makespan, 0),
            at_most=best.makespan - max(raised.lower_bound, self._critical_path),
            enough=max(spent(raised, name), limit) if change.lifted else None,
        )


def _most_needed(project: Project) -> Counter[str]:
    """Of each resource and budget, by all activities at once, each in its greediest mode."""
    total: Counter[str] = Counter()
    for activity in project.activities:
        most: dict[str, int] = {}
        for mode in modes_of(activity):
            for name, units in mode.needs.items():
                if mode.duration or name in project.budgets:
                    most[name] = max(units, most.get(name, 0))
        total.update(most)
    return total


def spent(result: Result, budget: str) -> int:
    return sum(modes_of(a)[result.modes.get(a.id, 0)].needs.get(budget, 0) for a in result.project.activities)


def _scale(project: Project, resource: str) -> int:
    translation = translation_of(project)
    return translation.scales.get(resource, 1) if translation else 1


def _with_more(project: Project, name: str, more: int) -> Project:
    """It is still the planner's plan, so that its bounds are ones that hold for that."""
    if name in project.budgets:
        return carry(
            replace(project, budgets={**project.budgets, name: project.budgets[name] + more}), project
        )
    changes = {time: units + more for time, units in project.availability.get(name, {}).items()}
    raised = replace(
        project,
        resources={**project.resources, name: project.resources[name] + more},
        availability={**project.availability, name: changes},
    )
    return carry(raised, project)
