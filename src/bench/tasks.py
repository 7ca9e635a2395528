"""The work on one instance. A task holds all that it needs, so it can run in any process on any machine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..common.checker import Violation, check, feasible_schedule
from ..common.project import Modes, Project
from ..common.result import Infeasible, Result, Unsolved
from ..formats.claim import Claim, misstatements
from ..relations.extra import critical_path
from ..solver import lower_bound, solve
from ..verifier import verify
from .probe import probe, refute
from .rows import ERROR, INFEASIBLE, NO_END, REJECTED, UNKNOWN, Bound, Row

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
        outcome = _verify(task, outcome)
        return outcome._replace(row=replace(outcome.row, critical_path=_critical_path(task.project)))
    except Exception as error:
        return failure(task.row, f"{type(error).__name__}: {error}")


def _critical_path(project: Project) -> int | None:
    try:
        return critical_path(project)
    except Infeasible:
        return None


def _with_result(row: Row, result: Result | Unsolved) -> Outcome:
    row = replace(row, status=str(result.status), lower_bound=result.lower_bound)
    if isinstance(result, Result):
        return Outcome(replace(row, makespan=result.makespan), result)
    return Outcome(replace(row, lower_bound=None, message=str(result)) if row.status == INFEASIBLE else row)


def _solve(task: Task) -> Outcome:
    options = {**(task.settings.search or {}), "seed": task.row.seed, "workers": task.settings.workers}
    result: Result | Unsolved
    try:
        result = solve(task.project, **options)
    except Unsolved as outcome:
        result = outcome
    row = replace(task.row, seconds=round(result.seconds, 6), schedules=result.schedules, nodes=result.nodes)
    return _with_result(row, result)


def _check(task: Task, claim: Claim) -> Outcome:
    project = task.project
    if not claim.starts:
        return _check_unsolved(task, claim)
    if faults := check(project, claim.starts, claim.modes) or misstatements(project, claim, feasible=True):
        return Outcome(_rejected(task.row, faults))
    starts, modes = feasible_schedule(project, claim.starts, claim.modes)
    makespan = project.makespan(starts, modes)
    result = Result(
        project=project, starts=starts, modes=modes, makespan=makespan, lower_bound=lower_bound(project)
    )
    row = replace(task.row, claimed_bound=makespan if claim.optimal else claim.lower_bound)
    return _with_result(row, result)


def _check_unsolved(task: Task, claim: Claim) -> Outcome:
    """A schedule of ours can refute the claim, but it is not the submitter's and never enters the row."""
    row = replace(task.row, status=UNKNOWN, claimed_bound=NO_END if claim.infeasible else claim.lower_bound)
    ours = probe(task.project)
    if not isinstance(ours, Result):
        return _with_result(row, ours) if claim.infeasible else Outcome(row)
    if fault := refute(claim, ours):
        verdict = "" if task.settings.verify_time_limit is None else "refuted"
        return Outcome(replace(_rejected(row, [fault]), verdict=verdict), ours)
    return Outcome(row)


def _rejected(row: Row, faults: Sequence[Violation]) -> Row:
    more = f"; and {len(faults) - _VIOLATIONS_SHOWN} more" if len(faults) > _VIOLATIONS_SHOWN else ""
    return replace(row, status=REJECTED, message="; ".join(map(str, faults[:_VIOLATIONS_SHOWN])) + more)


def _bound_to_verify(row: Row, settings: Settings) -> Bound | None:
    """Our lower bound, or the one that someone else claims, or else their makespan."""
    if row.status == INFEASIBLE:
        return NO_END
    bound = row.claimed_bound if settings.search is None else row.lower_bound
    return row.makespan if bound is None else bound


def _verify(task: Task, outcome: Outcome) -> Outcome:
    (row, result), settings = outcome, task.settings
    bound = _bound_to_verify(row, settings)
    if settings.verify_time_limit is None or row.status == REJECTED or bound is None:
        return outcome
    found = verify(
        task.project,
        result.starts if result else None,
        modes=result.modes if result else None,
        lower_bound=None if bound == NO_END else int(bound),
        time_limit=settings.verify_time_limit,
        workers=settings.workers,
    )
    row = replace(row, verdict=str(found.verdict))
    if row.verdict == "refuted" and found.starts:
        return _refuted(row, task.project, found.starts, found.modes, bound)
    if row.verdict != "confirmed":
        return Outcome(row, result)
    if bound == NO_END:
        return Outcome(replace(row, status=INFEASIBLE, lower_bound=None))
    proved = max(int(bound), row.lower_bound or 0)
    return (
        _with_result(row, replace(result, lower_bound=proved))
        if result
        else Outcome(replace(row, lower_bound=proved))
    )


def _refuted(row: Row, project: Project, starts: Mapping[str, int], modes: Modes, bound: Bound) -> Outcome:
    makespan, least = project.makespan(starts, modes), critical_path(project)
    better = Result(
        project=project, starts=starts, modes=modes, makespan=makespan, lower_bound=least, method="cpsat"
    )
    proved = row.lower_bound if row.lower_bound is not None and row.lower_bound <= makespan else least
    wrong = "the instance is not infeasible" if bound == NO_END else f"{bound} is not a lower bound"
    message = f"CP-SAT found a makespan of {makespan}, so {wrong}"
    status = UNKNOWN if row.makespan is None else "feasible"
    return Outcome(replace(row, status=status, lower_bound=proved, message=message), better)
