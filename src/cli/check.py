"""`cutset check`: is anyone's schedule feasible, how good is it, and is what it claims true?"""

from __future__ import annotations

import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..common.checker import Violation, check, feasible_schedule
from ..common.project import Project
from ..common.result import Infeasible, Result, Status
from ..explanation.terms import makespan_wording
from ..explanation.violations import in_planners_terms
from ..formats.claim import Claim, misstatements
from ..formats.plan import translation_of
from ..formats.schedule_file import read_claim
from ..relations.schedules import is_active, left_justify
from ..solver import lower_bound
from ..verifier import Verdict, Verification, require_ortools
from . import options
from .check_unsolved import check_unsolved
from .console import note, out, print_json, printable
from .outcome import DONE, FAILED, INTERRUPTED
from .planning import print_reading
from .verification import print_verification, run_verifier, verification_to_dict


@dataclass(frozen=True)
class _Findings:
    """What is known of a schedule. `result` is None unless the schedule itself is feasible."""

    violations: list[Violation]
    lower_bound: int | None  # None if the project has no schedule
    makespan: int | None
    result: Result | None = None
    active: bool | None = None
    verification: Verification | None = None


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "check",
        help="check a schedule from any source",
        description="List everything that is wrong with a schedule, or say how good it is. --verify tests "
        "what the file claims: an optimum, a lower bound, or that there is no schedule. If it claims "
        "nothing, the test is whether the schedule is optimal.",
    )
    options.add_project_arguments(parser)
    parser.add_argument(
        "schedule",
        metavar="SCHEDULE",
        type=Path,
        help="a saved result, a JSON mapping or list, a table of id, start and mode, or plain start times",
    )
    options.add_json(parser)
    options.add_verify_options(parser)
    add = parser.add_argument
    add("--time-limit", metavar="S", type=options.seconds, help="the same as --verify-time-limit")
    add("--workers", metavar="N", type=options.whole_number(1), help="CP-SAT's threads (default: all cores)")
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    if args.verify:
        require_ortools()
    project = options.load_project(args)
    claim = read_claim(args.schedule, project)
    print_reading(project, args)
    translation = translation_of(project)
    project = translation.admitting(project, claim.starts, claim.modes) if translation else project
    if not claim.starts:
        return check_unsolved(project, claim, args, _to_dict(_Findings([], None, None), claim, 0.0))
    if not claim.modes and any(len(activity.modes) > 1 for activity in project.activities):
        note(f"{args.schedule} gives no modes, so each activity is taken in its first.", "yellow")
    began = time.perf_counter()
    findings, interrupted = _examine(project, claim), False
    if not args.json:
        _print_findings(findings, claim, verifying=args.verify)
    if args.verify and (result := findings.result):
        bound = _claimed_bound(claim, result)
        claimed = result.makespan if bound is None else bound
        verification, interrupted = run_verifier(project, result.starts, claimed, args, result.modes)
        findings = _with_verdict(findings, result, verification)
        if not args.json:
            print_verification(verification, result.makespan, makespan_wording(project))
    if args.json:
        facts = _facts(project, claim, feasible=findings.result is not None)
        print_json(_to_dict(findings, claim, time.perf_counter() - began) | facts)
    if interrupted:
        note("Interrupted.", "yellow")
        return INTERRUPTED
    refuted = findings.verification and findings.verification.verdict is Verdict.REFUTED
    return FAILED if findings.violations or refuted else DONE


def _facts(project: Project, claim: Claim, *, feasible: bool) -> dict[str, Any]:
    translation = translation_of(project)
    return translation.choosing(claim.modes).facts(claim.starts if feasible else None) if translation else {}


def _examine(project: Project, claim: Claim) -> _Findings:
    violations = in_planners_terms(project, check(project, claim.starts, claim.modes), claim.modes)
    if any(violation.kind in ("missing", "start", "mode") for violation in violations):
        return _Findings(violations, _bound_if_any(project), None)
    makespan = int(project.makespan(claim.starts, claim.modes))
    _require_known_calendars(project, makespan)
    misstated = misstatements(project, claim, feasible=not violations)
    if violations:
        return _Findings(violations + misstated, _bound_if_any(project), makespan)
    (starts, modes), bound = feasible_schedule(project, claim.starts, claim.modes), lower_bound(project)
    result = Result(project=project, starts=starts, modes=modes, makespan=makespan, lower_bound=bound)
    return _Findings(misstated, bound, makespan, result, is_active(project, starts, modes=modes))


def _require_known_calendars(project: Project, makespan: int) -> None:
    translation = translation_of(project)
    if translation and (reach := translation.timeline.reach) is not None and makespan > reach:
        raise ValueError(
            f"the schedule runs past {translation.wording.finish(reach)}, over twice as long as the plan "
            "needs, and the plan's calendars are not laid out that far; it cannot be checked"
        )


def _bound_if_any(project: Project) -> int | None:
    try:
        return lower_bound(project)
    except Infeasible:
        return None


def _claimed_bound(claim: Claim, result: Result) -> int | None:
    """The strongest thing that the file says of all schedules: that none is shorter than this."""
    return max(result.makespan, claim.lower_bound or 0) if claim.optimal else claim.lower_bound


def _with_verdict(findings: _Findings, result: Result, verification: Verification) -> _Findings:
    bound = result.lower_bound
    if verification.verdict is Verdict.CONFIRMED:
        bound = max(bound, verification.lower_bound or 0)
    result = replace(result, lower_bound=bound)
    return replace(findings, lower_bound=bound, result=result, verification=verification)


def _print_findings(findings: _Findings, claim: Claim, *, verifying: bool) -> None:
    if findings.violations:
        count = len(findings.violations)
        headline = "The schedule is feasible, but its file is wrong" if findings.result else "Infeasible"
        out.print(f"{headline}: {count} violation{'s' if count > 1 else ''}.", style="bold red")
        out.print("\n".join(printable(f"  - {violation}") for violation in findings.violations))
    if result := findings.result:
        length = makespan_wording(result.project)
        subject = "Its starts are feasible" if findings.violations else "Feasible"
        out.print(f"{subject}, with makespan {length(result.makespan)}.", style="bold green")
        if translation := translation_of(result.project):
            for task in translation.choosing(result.modes).late(result.starts):
                who = translation.wording.activity(task.id)
                out.print(printable(f"{who} is late: it ends {task.finish}, and was due {task.deadline}."))
        out.print(_activeness(result, bool(findings.active), length))
        optimal = ", so it is optimal" if result.status is Status.OPTIMAL else ""
        out.print(f"Our lower bound is {length(result.lower_bound)}: a gap of {result.gap:.1%}{optimal}.")
        bound = _claimed_bound(claim, result)
        if verifying and bound is None:
            out.print("The file claims no bound, so the claim to test is that the schedule is optimal.")
        elif not verifying and bound is not None and result.lower_bound < bound <= result.makespan:
            stated = "that it is optimal" if bound == result.makespan else f"a lower bound of {length(bound)}"
            out.print(f"The file claims {stated}. That was not tested; --verify tests it.")


def _activeness(result: Result, active: bool, length: Callable[[int], str]) -> str:
    if active:
        return "It is active: no activity can start earlier unless another one moves."
    shifted = result.project.makespan(
        left_justify(result.project, result.starts, modes=result.modes), result.modes
    )
    gain = f", which would bring the makespan to {length(shifted)}" if shifted < result.makespan else ""
    return f"It is not active: some activities could start earlier{gain}."


def _to_dict(findings: _Findings, claim: Claim, seconds: float) -> dict[str, Any]:
    result = findings.result
    data = {
        "format": "cutset-check",
        "version": 1,
        "status": result.status.value if result else "infeasible",
        "feasible": result is not None,
        "violations": [asdict(violation) for violation in findings.violations],
        "makespan": findings.makespan,
        "lower_bound": findings.lower_bound,
        "gap": result.gap if result else None,
        "active": findings.active,
        "starts": dict(result.starts if result else claim.starts) or None,
        "schedules": 0,
        "nodes": 0,
        "seconds": seconds,
    }
    if modes := result.modes if result else claim.modes:
        data["modes"] = dict(modes)
    if findings.verification:
        data["verification"] = verification_to_dict(findings.verification)
    return data
