"""`cutset explain`: why the plan is as long as it is."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from ..common.checker import InfeasibleSchedule
from ..common.result import Unsolved
from ..explanation import Explanation, explain
from ..explanation.analysis import ExplanationInterrupted
from ..explanation.terms import makespan_wording
from ..formats import read_schedule
from ..report.export import EXPORT_SUFFIXES
from ..report.files import check_output, save, to_dict
from ..report.layout import Layout
from ..report.narrative import print_explanation
from . import options
from .console import note, out, print_json
from .outcome import DONE, FAILED, INTERRUPTED
from .planning import print_reading
from .progress import busy, describe
from .saving import add_outputs, write_all
from .unsolved import end_unsolved


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "explain",
        help="say why the plan is as long as it is",
        description="Show the chain of activities that fixes the makespan, each activity's float, and what "
        "one more unit of each resource, or more budget, would save. "
        "The time limit covers all of the solves together.",
    )
    options.add_project_arguments(parser)
    parser.add_argument(
        "schedule",
        metavar="SCHEDULE",
        type=Path,
        nargs="?",
        help="the plan to explain (default: solve first)",
    )
    parser.add_argument("--no-savings", action="store_true", help="do not solve again for each resource")
    options.add_json(parser)
    add_outputs(parser, "the plan and its explanation")
    parser.add_argument(
        "--export",
        metavar="FILE",
        type=Path,
        help="write the task table with the extra relations as predecessors: .csv, .xlsx or .json",
    )
    parser.add_argument(
        "--handovers",
        action="store_true",
        help="with --export: also link every hand-over of a resource, so that a slip keeps the plan levelled",
    )
    options.add_solve_options(parser)
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    _check_outputs(args)
    project = options.load_project(args)
    given = read_schedule(args.schedule, project) if args.schedule else None
    print_reading(project, args)
    status, length = DONE, makespan_wording(project)
    try:
        with busy("Explaining") as show:
            explanation = explain(
                project,
                given.starts if given else None,
                modes=given.modes if given and given.modes else None,
                savings=not args.no_savings,
                monitor=lambda progress: show(describe(progress, length)),
                **options.solve_options(args),
            )
    except InfeasibleSchedule as error:
        if args.json:
            print_json(
                {"feasible": False, "violations": [asdict(violation) for violation in error.violations]}
            )
        note(f"{args.schedule}: {error}", "red")
        return FAILED
    except Unsolved as outcome:
        return end_unsolved(outcome, args)
    except ExplanationInterrupted as interrupt:
        note("Interrupted: this explains the best plan so far.")
        explanation, status = interrupt.explanation, INTERRUPTED
    saving = _save(explanation, args)
    if args.json:
        print_json(to_dict(explanation))
    else:
        print_explanation(out, Layout(explanation, args.start_date))
    return max(status, saving)


def _check_outputs(args: Namespace) -> None:
    """Everything that can be refused is refused before the search."""
    if args.handovers and not args.export:
        raise ValueError("--handovers changes what --export writes; give --export FILE too")
    exports = [args.export] if args.export else []
    for source in filter(None, (args.file, args.schedule)):
        options.protect_input(source, [*args.output, *exports])
    for path in args.output:
        check_output(path)
    for path in exports:
        check_output(path, EXPORT_SUFFIXES)
        if any(path.resolve() == output.resolve() for output in args.output):
            raise ValueError(f"{path}: -o and --export write different tables; give each a name of its own")


def _save(explanation: Explanation, args: Namespace) -> int:
    writers = dict.fromkeys(args.output, partial(save, explanation, start_date=args.start_date))
    if args.export:
        writers[args.export] = partial(explanation.export, handovers=args.handovers)
    return write_all(writers)
