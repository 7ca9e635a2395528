"""The work on one instance. A task holds all that it needs, so it can run in any process on any machine."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..common.checker import check
from ..common.project import Project
from ..common.result import Result
from ..formats import Claim
from ..relations.extra import critical_path
from ..solver import lower_bound, solve
from ..verifier import verify
from .rows import ERROR, REJECTED, Row

_VIOLATIONS_SHOWN = 3


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that bears on a row. `search` holds the arguments of `solve`, or is None for a check."""

    search: Mapping[str, Any] | None = field(default_factory=dict)
    workers: int = 1
    verify_time_limit: float | None = None  # None: no verification

    def describe(self) -> str:
        """The text by which a resumed run knows its own rows."""
        values: dict[str, Any] = {"method": "check"} if self.search is None else dict(self.search)
        if self.search is not None or self.verify_time_limit is not None:
            values.update(workers=self.workers, verify_time_limit=self.verify_time_limit)
        return " ".join(f"{name}={value}" for name, value in values.items() if value is not None)


@dataclass(frozen=True)
class Task:
    """Fill in `row` by checking `claim`, or by solving `project` if there is none."""

    row: Row
    project: Project
    settings: Settings
    claim: Claim | None = None


class Outcome(NamedTuple):
    """A finished row, and the shortest feasible schedule met on the way: the verifier's, if it found one."""

    row: Row
    best: Result | None = None


def failure(row: Row, message: str) -> Outcome:
    return Outcome(replace(row, status=ERROR, message=message))


def run_task(task: Task) -> Outcome:
    """Whatever goes wrong with one instance becomes its row, so that the others still run."""
    try:
        outcome = _solve(task) if task.claim is None else _check(task, task.claim)
        outcome = _verify(outcome, task.settings)
        return outcome._replace(row=replace(outcome.row, critical_path=critical_path(task.project)))
    except Exception as error:
        return failure(task.row, f"{type(error).__name__}: {error}")


def _with_result(row: Row, result: Result) -> Outcome:
    status, makespan, bound = str(result.status), result.makespan, result.lower_bound
    return Outcome(replace(row, status=status, makespan=makespan, lower_bound=bound), result)


def _solve(task: Task) -> Outcome:
    options = {**(task.settings.search or {}), "seed": task.row.seed, "workers": task.settings.workers}
    result = solve(task.project, **options)
    row = replace(task.row, seconds=round(result.seconds, 6), schedules=result.schedules, nodes=result.nodes)
    return _with_result(row, result)


def _check(task: Task, claim: Claim) -> Outcome:
    project = task.project
    if faults := _faults(project, claim):
        more = f"; and {len(faults) - _VIOLATIONS_SHOWN} more" if len(faults) > _VIOLATIONS_SHOWN else ""
        return Outcome(
            replace(task.row, status=REJECTED, message="; ".join(faults[:_VIOLATIONS_SHOWN]) + more)
        )
    starts = {id: int(start) for id, start in claim.starts.items()}
    makespan = project.makespan(starts)
    result = Result(project=project, starts=starts, makespan=makespan, lower_bound=lower_bound(project))
    row = replace(task.row, claimed_bound=makespan if claim.optimal else claim.lower_bound)
    return _with_result(row, result)


def _faults(project: Project, claim: Claim) -> list[str]:
    if violations := check(project, claim.starts):
        return [str(violation) for violation in violations]
    makespan = project.makespan(claim.starts)
    if claim.makespan not in (None, makespan):
        return [f"the stated makespan is {claim.makespan}, but the schedule ends at {makespan}"]
    if claim.lower_bound is not None and claim.lower_bound > makespan:
        return [f"the stated lower bound {claim.lower_bound} is above the schedule's makespan {makespan}"]
    return []


def _verify(outcome: Outcome, settings: Settings) -> Outcome:
    """Put our lower bound to CP-SAT, or the one that someone else claims, or else their makespan."""
    row, result = outcome
    if settings.verify_time_limit is None or result is None:
        return outcome
    bound = row.claimed_bound if settings.search is None else row.lower_bound
    if bound is None:
        bound = result.makespan
    project, limit = result.project, settings.verify_time_limit
    found = verify(project, result.starts, lower_bound=bound, time_limit=limit, workers=settings.workers)
    row = replace(row, verdict=str(found.verdict))
    if row.verdict == "confirmed":
        return _with_result(row, replace(result, lower_bound=max(bound, result.lower_bound)))
    if found.starts is None or row.verdict != "refuted":
        return Outcome(row, result)
    makespan = project.makespan(found.starts)
    better = Result(
        project=project,
        starts=found.starts,
        makespan=makespan,
        lower_bound=critical_path(project),
        method="cpsat",
    )
    proved = result.lower_bound if result.lower_bound <= makespan else better.lower_bound
    message = f"CP-SAT found a makespan of {makespan}, so {bound} is not a lower bound"
    return Outcome(replace(row, status="feasible", lower_bound=proved, message=message), better)
