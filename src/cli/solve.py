"""`cutset solve`: search, save, show, and on request verify."""

from __future__ import annotations

import time
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from ..common.checker import InfeasibleSchedule, Schedule
from ..common.project import Project
from ..common.result import Interrupted, NoSchedule, Result, Unsolved
from ..explanation.terms import makespan_wording
from ..explanation.violations import admitted
from ..formats import read_schedule, result_to_dict
from ..report import check_output, save
from ..report.terminal import print_result
from ..solver import given_schedule, solve
from ..verifier import require_ortools
from . import options
from .console import note, out, print_json
from .outcome import DONE, INTERRUPTED
from .planning import print_later_notes, print_reading
from .progress import live_progress
from .saving import add_outputs, write_all
from .unsolved import end_unsolved
from .verification import exit_status, print_verification, run_verifier, undecided, verification_to_dict


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="find the shortest schedule",
        description="Find the shortest schedule of a project, and prove it optimal if time allows. "
        "Ctrl-C stops the search, and prints and saves the best schedule so far.",
    )
    options.add_project_arguments(parser)
    parser.add_argument("--start-from", metavar="SCHEDULE", type=Path, help="a feasible schedule to improve")
    options.add_solve_options(parser)
    options.add_verify_options(parser)
    output = parser.add_argument_group("output")
    options.add_json(output)
    add_outputs(output, "the result")
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    options.protect_input(args.file, args.output)
    for path in args.output:
        check_output(path)
    if args.verify or args.method == "cpsat":
        require_ortools()
    project = options.load_project(args)
    result, status = _search(project, args)
    if isinstance(result, Unsolved):
        return end_unsolved(result, args, interrupted=status == INTERRUPTED)
    # Saving comes first, so that nothing that happens to the terminal or in the verifier can lose the result.
    saving = write_all(dict.fromkeys(args.output, partial(save, result, start_date=args.start_date)))
    status = max(saving, _show(project, result, args, INTERRUPTED if saving == INTERRUPTED else status))
    if status == INTERRUPTED:
        note("Interrupted. This is the best schedule so far.", "yellow")
    return status


def _search(project: Project, args: Namespace) -> tuple[Result | Unsolved, int]:
    start_from, modes = (
        _read_start(args.start_from, project, args.method) if args.start_from else (None, None)
    )
    print_reading(project, args)
    settings, began = options.solve_options(args), time.perf_counter()
    try:
        with live_progress(makespan_wording(project)) as show:
            return solve(
                project, **settings, start_from=start_from, modes=modes, callback=show, monitor=show
            ), DONE
    except Interrupted as interrupt:
        return interrupt.result, INTERRUPTED
    except Unsolved as outcome:
        return outcome, DONE
    except KeyboardInterrupt:
        nothing = NoSchedule(project)
        nothing.method, nothing.seconds = args.method, time.perf_counter() - began
        return nothing, INTERRUPTED


def _read_start(path: Path, project: Project, method: str) -> Schedule:
    claim = read_schedule(path, project)
    try:
        schedule = given_schedule(project, claim.starts, claim.modes or None, method)
        assert schedule
        return admitted(project, *schedule)[1]
    except InfeasibleSchedule as error:
        error.add_note(str(path))
        raise


def _show(project: Project, result: Result, args: Namespace, status: int) -> int:
    """Print the result and, with --verify, the verdict on its lower bound. Returns the exit status."""
    if not args.json:
        print_result(out, result, start_date=args.start_date)
        print_later_notes(project, result.project)
    extra = {}
    if args.verify:
        verification, interrupted = undecided(result.lower_bound), status == INTERRUPTED
        if not interrupted:
            verification, interrupted = run_verifier(
                result.project, result.starts, result.lower_bound, args, result.modes
            )
        status = exit_status(verification, interrupted)
        extra["verification"] = verification_to_dict(verification)
        if not args.json:
            print_verification(verification, result.makespan, makespan_wording(project))
    if args.json:
        print_json(result_to_dict(result) | extra)
    return status
