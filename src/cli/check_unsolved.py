"""`cutset check` on a file that holds no schedule, and may claim that there is none."""

from __future__ import annotations

import time
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from ..bench.probe import probe, refute
from ..common.checker import Violation
from ..common.project import Modes, Project
from ..common.result import Infeasible, Result, Unsolved
from ..formats import Claim
from ..verifier import Verdict, Verification
from .console import note, out, print_json
from .outcome import DONE, FAILED
from .unsolved import print_conflict
from .verification import exit_status, print_schedule, print_verification, run_verifier, verification_to_dict


def check_unsolved(project: Project, claim: Claim, args: Namespace, blank: dict[str, Any]) -> int:
    """`blank` is the JSON object of a check that has found nothing."""
    began = time.perf_counter()
    ours = probe(project)
    fault = refute(claim, ours)
    data = blank | {"status": "unknown", "claim": "infeasible" if claim.infeasible else "unknown"}
    data |= _findings(ours) | {"violations": [asdict(fault)] if fault else []}
    status = FAILED if fault else DONE
    if not args.json:
        _print(claim, ours, fault, verifying=args.verify)
    if args.verify:
        bound = None if claim.infeasible else claim.lower_bound or 0
        refutation = ours if fault and isinstance(ours, Result) else None
        verification, interrupted = _verify(project, bound, refutation, args)
        status = exit_status(verification, interrupted)
        data |= _settled(verification) | {"verification": verification_to_dict(verification)}
        if interrupted:
            note("Interrupted.", "yellow")
    if args.json:
        print_json(data | {"seconds": time.perf_counter() - began})
    return status


def _findings(ours: Result | Unsolved) -> dict[str, Any]:
    """The status is the project's. Starts are null as in the file, so a schedule of ours has its own key."""
    found: dict[str, Any] = {"lower_bound": ours.lower_bound}
    if isinstance(ours, Result):
        found.update(status="feasible", found=dict(ours.starts), **_found_modes(ours.modes))
    elif isinstance(ours, Infeasible):
        found.update(status="infeasible", conflict=list(map(str, ours.conflict)), minimal=ours.minimal)
    return found


def _found_modes(modes: Modes) -> dict[str, Any]:
    return {"found_modes": dict(modes)} if modes else {}


def _verify(
    project: Project, bound: int | None, refutation: Result | None, args: Namespace
) -> tuple[Verification, bool]:
    """A checked schedule refutes the claim, whoever found it."""
    if refutation:
        starts, makespan = refutation.starts, refutation.makespan
        return Verification(
            verdict=Verdict.REFUTED,
            lower_bound=bound,
            starts=starts,
            modes=refutation.modes,
            makespan=makespan,
        ), False
    verification, interrupted = run_verifier(project, None, bound, args)
    if not args.json:
        print_verification(verification, None)
    return verification, interrupted


def _settled(verification: Verification) -> dict[str, Any]:
    if verification.verdict is Verdict.REFUTED:
        return {"status": "feasible", "found": verification.starts, **_found_modes(verification.modes)}
    proved = verification.verdict is Verdict.CONFIRMED and verification.lower_bound is None
    return {"status": "infeasible"} if proved else {}


def _print(claim: Claim, ours: Result | Unsolved, fault: Violation | None, *, verifying: bool) -> None:
    if fault and isinstance(ours, Result):
        out.print(f"Refuted: {fault}.", style="bold red")
        print_schedule(ours.starts, ours.modes, ours.makespan)
        return
    said = "claims that there is none" if claim.infeasible else "does not claim that there is none"
    out.print(f"The file holds no schedule, and {said}.", style="bold")
    if isinstance(ours, Infeasible):
        out.print("Our own solver proves that there is none.")
        print_conflict(ours.conflict, ours.minimal)
    elif isinstance(ours, Result):
        out.print(f"There is one: a short search of ours found makespan {ours.makespan}.")
    else:
        out.print("A short search of ours found neither a schedule nor a proof.")
    if claim.infeasible and not verifying:
        out.print("The claim was not put to CP-SAT; --verify does that.")
