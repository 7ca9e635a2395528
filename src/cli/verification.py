"""`--verify` for the commands that handle one schedule: running the verifier and showing its verdict."""

from __future__ import annotations

import json
import time
from argparse import Namespace
from collections.abc import Callable, Mapping
from typing import Any

from ..common.project import Modes, Project
from ..solver.verifying import verify
from ..verifier import Verdict, Verification
from .console import out
from .outcome import DONE, FAILED, INTERRUPTED
from .progress import busy


def run_verifier(
    project: Project,
    starts: Mapping[str, int] | None,
    claim: int | None,
    args: Namespace,
    modes: Modes | None = None,
) -> tuple[Verification, bool]:
    """The verdict on the lower bound `claim`, and whether Ctrl-C cut it short, which leaves it undecided.

    With neither a schedule nor a bound, the claim is that there is no schedule.
    """
    began, limit = time.perf_counter(), args.verify_time_limit
    try:
        with busy("Asking CP-SAT for a schedule" + ("" if claim is None else f" shorter than {claim}")):
            return verify(
                project, starts, modes=modes, lower_bound=claim, time_limit=limit, workers=args.workers
            ), False
    except KeyboardInterrupt:
        return undecided(claim, time.perf_counter() - began), True


def undecided(claim: int | None, seconds: float = 0.0) -> Verification:
    return Verification(verdict=Verdict.UNDECIDED, lower_bound=claim, seconds=seconds)


def exit_status(verification: Verification, interrupted: bool) -> int:
    return INTERRUPTED if interrupted else FAILED if verification.verdict is Verdict.REFUTED else DONE


def verification_to_dict(verification: Verification) -> dict[str, Any]:
    return {
        "verdict": verification.verdict.value,
        "lower_bound": verification.lower_bound,
        "makespan": verification.makespan,
        "starts": verification.starts,
        **({"modes": verification.modes} if verification.modes else {}),
        "seconds": verification.seconds,
    }


def print_verification(
    verification: Verification, makespan: int | None, length: Callable[[int], str] = str
) -> None:
    """The verdict in words, for a schedule of this makespan, if there is one."""
    bound = verification.lower_bound
    if bound is None:
        claim = "there is no schedule"
    elif bound == makespan:
        claim = f"makespan {length(bound)} is optimal"
    else:
        claim = f"no schedule is shorter than {length(bound)}"
    verdict = f"CP-SAT, {verification.seconds:.1f} s: the claim that {claim} is {verification.verdict}."
    colour = {Verdict.CONFIRMED: "green", Verdict.REFUTED: "red", Verdict.UNDECIDED: "yellow"}
    out.print(verdict, style=f"bold {colour[verification.verdict]}")
    if verification.starts is not None:
        print_schedule(verification.starts, verification.modes, verification.makespan)
    elif verification.verdict is Verdict.UNDECIDED:
        wanted = "schedule" if bound is None else "shorter schedule"
        out.print(f"It found neither a proof nor a {wanted}; --verify-time-limit gives it longer.")


def print_schedule(starts: Mapping[str, int], modes: Modes, makespan: int | None) -> None:
    """The schedule that refutes a claim."""
    out.print(f"This schedule is feasible and has makespan {makespan}:")
    out.print(json.dumps({"starts": dict(starts), "modes": dict(modes)} if modes else dict(starts)))
