"""`method="cpsat"`: the verifier's CP-SAT run, with its schedule made active."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..common.project import Project
from ..common.result import Interrupted, Progress, Result
from ..relations.schedules import left_justify
from ..verifier import cpsat


def solve_with_cpsat(
    project: Project,
    time_limit: float,
    seed: int,
    workers: int,
    given: dict[str, int] | None,
    callback: Callable[[Progress], object] | None,
    monitor: Callable[[Progress], object] | None,
) -> Result:
    given = given and left_justify(project, given)

    def report(progress: Progress) -> object:
        if monitor:
            monitor(progress)
        return callback(progress) if callback else False

    try:
        result = cpsat.solve_cpsat(
            project, time_limit=time_limit, seed=seed, workers=workers, start_from=given, report=report
        )
        return _made_active(result)
    except Interrupted as interrupt:
        raise Interrupted(_made_active(interrupt.result)) from None


def _made_active(result: Result) -> Result:
    starts = left_justify(result.project, result.starts)
    makespan, history = result.project.makespan(starts), result.history
    if makespan < result.makespan and history:
        history += (replace(history[-1], makespan=makespan),)
    return replace(result, starts=starts, makespan=makespan, history=history)
