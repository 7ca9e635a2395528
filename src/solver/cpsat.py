"""`method="cpsat"`: the verifier's CP-SAT run, with its schedule made active."""

from __future__ import annotations

import time
from dataclasses import replace

from ..common.project import Project, with_modes
from ..common.result import Infeasible, Interrupted, Progress, Result
from ..relations.schedules import justified
from ..verifier import cpsat
from .request import Request

_OVERTIME = 0.5  # seconds past the limit after which a huge schedule is only roughly justified


def solve_with_cpsat(project: Project, request: Request) -> Result:
    given, callback, monitor = request.given, request.callback, request.monitor
    stop_at = time.monotonic() + request.seconds + _OVERTIME
    given = given and justified(with_modes(project, request.given_modes), given, stop_at=stop_at)

    def report(progress: Progress) -> object:
        if monitor:
            monitor(progress)
        return callback(progress) if callback else False

    try:
        result = cpsat.solve_cpsat(
            project,
            time_limit=request.seconds,
            seed=request.seed,
            workers=request.workers,
            start_from=given,
            modes=request.given_modes,
            report=report,
        )
        return _made_active(result, stop_at)
    except Infeasible as proof:
        from .session import explained

        raise explained(proof, request) from None
    except Interrupted as interrupt:
        raise Interrupted(
            _made_active(interrupt.result, min(stop_at, time.monotonic() + _OVERTIME))
        ) from None


def _made_active(result: Result, stop_at: float) -> Result:
    chosen = with_modes(result.project, result.modes)
    starts = justified(chosen, result.starts, stop_at=stop_at)
    makespan, history = chosen.makespan(starts), result.history
    if makespan < result.makespan and history:
        history += (replace(history[-1], makespan=makespan),)
    return replace(result, starts=starts, makespan=makespan, history=history)
