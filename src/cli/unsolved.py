"""How a command ends when its search has found no schedule."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from ..common.result import Infeasible, Unsolved
from ..explanation.terms import makespan_wording
from ..formats.native import result_to_dict, write_result
from ..formats.plan import translation_of
from .console import note, out, print_json, printable
from .outcome import INFEASIBLE, INTERRUPTED, NO_SCHEDULE
from .saving import write_all
from .verification import exit_status, print_verification, run_verifier, undecided, verification_to_dict

_SHOWN = 60  # statements of a conflict


def end_unsolved(outcome: Unsolved, args: Namespace, *, interrupted: bool = False) -> int:
    """Save, show and on request verify. Returns the exit status."""
    saving = _save(outcome, args)
    interrupted |= saving == INTERRUPTED
    data, status = result_to_dict(outcome), INFEASIBLE if isinstance(outcome, Infeasible) else NO_SCHEDULE
    if not args.json:
        _print(outcome, interrupted)
    if _deadlines_stand_in_the_way(outcome):
        (note if args.json else out.print)("To see how late it must be, try --allow-late.")
    if getattr(args, "verify", False):
        bound = None if isinstance(outcome, Infeasible) else outcome.lower_bound or 0
        verification = undecided(bound)
        if not interrupted:
            verification, interrupted = run_verifier(outcome.project, None, bound, args)
        status = exit_status(verification, interrupted) or status
        data["verification"] = verification_to_dict(verification)
        if not args.json:
            print_verification(verification, None)
    if args.json:
        print_json(data)
    if interrupted:
        note("Interrupted.", "yellow")
    return INTERRUPTED if interrupted else saving or status


def _deadlines_stand_in_the_way(outcome: Unsolved) -> bool:
    translation = translation_of(outcome.project)
    if not translation or translation.options.allow_late:
        return False
    conflict = outcome.conflict if isinstance(outcome, Infeasible) else []
    due = [statement.activities[0] for statement in conflict if statement.kind == "deadline"]
    return bool(translation.deadlines.keys() & due if conflict else translation.deadlines)


def _save(outcome: Unsolved, args: Namespace) -> int:
    """Only JSON can say that there is no schedule."""
    paths = [path for path in args.output if path.suffix.lower() == ".json"]
    for path in args.output:
        if path not in paths:
            note(f"Did not write {path}: there is no schedule to put in it.")
    return write_all(dict.fromkeys(paths, partial(write_result, outcome)))


def _print(outcome: Unsolved, interrupted: bool) -> None:
    if isinstance(outcome, Infeasible):
        out.print("Infeasible: it is proved that there is no schedule.", style="bold red")
        print_conflict(outcome.conflict, outcome.minimal)
        return
    end = "before the interrupt" if interrupted else "within the limit"
    out.print(f"No schedule was found {end}, and it is not proved that there is none.", style="bold yellow")
    if outcome.lower_bound:
        least = makespan_wording(outcome.project)(outcome.lower_bound)
        out.print(f"If there is one, its makespan is at least {least}.")
    if not interrupted:
        out.print("A higher limit, such as --time-limit, may decide it.")


def print_conflict(conflict: Sequence[str], minimal: bool) -> None:
    if not conflict:
        return
    out.print(
        "This cannot hold:" if len(conflict) == 1 else f"These {len(conflict)} statements cannot all hold:"
    )
    out.print("\n".join(printable(f"  - {statement}") for statement in conflict[:_SHOWN]))
    if len(conflict) > _SHOWN:
        out.print(f"  - and {len(conflict) - _SHOWN} more, which --json lists")
    if not minimal:
        out.print(
            "The conflict may not be minimal: the search ended before it had tried to leave out each one."
        )
    elif len(conflict) > 1:
        out.print("The conflict is minimal: leave out any one of them, and the rest can hold.")
