"""`--verify` for the commands that handle one schedule: running the verifier and showing its verdict."""

from __future__ import annotations

import json
import time
from collections.abc import Mapping
from typing import Any

from ..common.project import Project
from ..verifier import Verdict, Verification, verify
from .console import out
from .progress import busy


def run_verifier(
    project: Project, starts: Mapping[str, int], claim: int, *, time_limit: float, workers: int | None
) -> tuple[Verification, bool]:
    """The verdict on the lower bound `claim`, and whether Ctrl-C cut it short, which leaves it undecided."""
    began = time.perf_counter()
    try:
        with busy(f"Asking CP-SAT for a schedule shorter than {claim}"):
            return verify(project, starts, lower_bound=claim, time_limit=time_limit, workers=workers), False
    except KeyboardInterrupt:
        return undecided(claim, time.perf_counter() - began), True


def undecided(claim: int, seconds: float = 0.0) -> Verification:
    return Verification(verdict=Verdict.UNDECIDED, lower_bound=claim, seconds=seconds)


def verification_to_dict(verification: Verification) -> dict[str, Any]:
    return {
        "verdict": verification.verdict.value,
        "lower_bound": verification.lower_bound,
        "makespan": verification.makespan,
        "starts": verification.starts,
        "seconds": verification.seconds,
    }


def print_verification(verification: Verification, makespan: int) -> None:
    """The verdict in words, for a schedule of this makespan."""
    bound = verification.lower_bound
    claim = f"makespan {bound} is optimal" if bound == makespan else f"no schedule is shorter than {bound}"
    verdict = f"CP-SAT, {verification.seconds:.1f} s: the claim that {claim} is {verification.verdict}."
    colour = {Verdict.CONFIRMED: "green", Verdict.REFUTED: "red", Verdict.UNDECIDED: "yellow"}
    out.print(verdict, style=f"bold {colour[verification.verdict]}")
    if verification.verdict is Verdict.REFUTED:
        out.print(f"This schedule is feasible and has makespan {verification.makespan}:")
        out.print(json.dumps(verification.starts))
    elif verification.verdict is Verdict.UNDECIDED:
        out.print("It found neither a proof nor a shorter schedule; --verify-time-limit gives it longer.")
