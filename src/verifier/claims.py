"""Testing a claimed optimum, bound or infeasibility, by asking CP-SAT for a schedule that refutes it."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum

from ..common.arguments import check_arguments
from ..common.checker import Schedule, check, feasible_schedule
from ..common.project import Modes, Project, checked, horizon
from .fallback import one_at_a_time
from .model import IntervalModel, OutOfTime
from .search import Search, require_ortools

DEFAULT_TIME_LIMIT = 60.0
_POLISH = 1.0  # one shorter schedule settles the claim; these seconds more show how far off it was


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The verdict on the claim that no schedule is shorter than `lower_bound`, or with None that none exists.

    When it is refuted, `starts` and `modes` are a checked schedule that shows it, and `makespan` is its
    length.
    """

    verdict: Verdict
    lower_bound: int | None
    starts: Mapping[str, int] | None = field(default=None, repr=False)
    makespan: int | None = None
    seconds: float = 0.0
    modes: Modes = field(default_factory=dict, repr=False)


def verify(
    project: Project,
    starts: Mapping[str, int] | None,
    *,
    modes: Modes | None = None,
    lower_bound: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
) -> Verification:
    """Test with CP-SAT that the schedule `starts` is optimal, or that none is shorter than `lower_bound`.

    `modes` are the schedule's. With None for both `starts` and `lower_bound`, the claim is that the project
    has no schedule at all.

    The claim is undecided if `time_limit` seconds (None: no limit) do not settle it. Raises
    `InfeasibleSchedule` if `starts` is infeasible and `ImportError` without OR-Tools. Ctrl-C raises
    `KeyboardInterrupt` and gives no verdict.
    """
    check_arguments(project, time_limit, lower_bound=lower_bound, workers=workers)
    project = checked(project)
    given = None if starts is None else feasible_schedule(project, starts, modes)
    require_ortools()
    began = time.perf_counter()
    claim = int(lower_bound) if lower_bound is not None else project.makespan(*given) if given else None
    limit = math.inf if claim is None else claim

    def length(schedule: Schedule) -> int:
        return project.makespan(*schedule)

    known = [schedule for schedule in (given, one_at_a_time(project)) if schedule]
    shorter = [schedule for schedule in known if length(schedule) < limit]
    proved = limit <= 0
    if not proved and given not in shorter:

        def keep(found: Schedule) -> None:
            shorter.append(found)
            search.stop_within(_POLISH)

        deadline = int(min(limit - 1, horizon(project), *map(length, known)))
        with suppress(OutOfTime):
            search = Search(IntervalModel(project, deadline, time_limit), keep)
            left = None if time_limit is None else time_limit - (time.perf_counter() - began)
            proved = search.run(time_limit=left, seed=0, workers=workers).infeasible
    seconds = time.perf_counter() - began
    if shorter:
        return _refutation(project, min(shorter, key=length), claim, seconds)
    verdict = Verdict.CONFIRMED if proved else Verdict.UNDECIDED
    return Verification(verdict=verdict, lower_bound=claim, seconds=seconds)


def _refutation(project: Project, found: Schedule, claim: int | None, seconds: float) -> Verification:
    makespan = project.makespan(*found)
    if (violations := check(project, *found)) or (claim is not None and makespan >= claim):
        fault = violations[0] if violations else f"it ends at {makespan}, not before {claim}"
        raise RuntimeError(f"CP-SAT returned a schedule that fails its check: {fault}")
    return Verification(
        verdict=Verdict.REFUTED, lower_bound=claim, **found._asdict(), makespan=makespan, seconds=seconds
    )
