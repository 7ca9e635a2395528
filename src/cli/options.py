"""The arguments that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..verifier import DEFAULT_TIME_LIMIT
from .console import err as err
from .console import out as out
from .planning import add_planning_options
from .planning import load_project as load_project


def whole_number(minimum: int) -> Callable[[str], int]:
    """An argument type for whole numbers from `minimum` up."""

    def parse(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            raise ArgumentTypeError(f"expected a whole number, not {text!r}") from None
        if number < minimum:
            raise ArgumentTypeError(f"must be at least {minimum}, not {number}")
        return number

    return parse


def seconds(text: str) -> float:
    """An argument type for a time limit; "inf" is no limit."""
    try:
        number = float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a number of seconds, not {text!r}") from None
    if not number >= 0:
        raise ArgumentTypeError(f"must be 0 seconds or more, not {text}")
    return number


def add_project_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        help="the project: a task table, a planning tool's file, .sm, .rcp, .sch or .json",
    )
    add_planning_options(parser)


def add_solve_options(parser: ArgumentParser) -> None:
    from ..solver import METHODS

    add = parser.add_argument_group("search").add_argument
    add("--method", choices=list(METHODS), default="hybrid", help="the solver (default: hybrid)")
    add(
        "--time-limit",
        metavar="S",
        type=seconds,
        help="stop after S seconds, or never with inf (default: 10 if there is no other limit)",
    )
    add("--schedules", metavar="N", type=whole_number(1), help="stop after N schedules")
    add("--nodes", metavar="N", type=whole_number(0), help="stop after N tree nodes")
    add("--seed", metavar="N", type=whole_number(0), default=0, help="the random seed (default: 0)")
    add("--workers", metavar="N", type=whole_number(1), help="threads (default: the available cores)")


def solve_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments for `solve`."""
    names = ("method", "time_limit", "schedules", "nodes", "seed", "workers")
    return {name: getattr(args, name) for name in names}


def add_verify_options(parser: ArgumentParser) -> None:
    """Adds `args.verify` and `args.verify_time_limit`."""
    add = parser.add_argument_group("verification").add_argument
    add("--verify", action="store_true", help="test the claimed optimum or lower bound with CP-SAT")
    add(
        "--verify-time-limit",
        metavar="S",
        type=seconds,
        help=f"give CP-SAT S seconds for a claim (default: --time-limit, else {DEFAULT_TIME_LIMIT:g})",
    )


def fill_defaults(args: Namespace) -> None:
    """Settle the defaults that depend on other arguments."""
    if "verify_time_limit" in args and args.verify_time_limit is None:
        time_limit = getattr(args, "time_limit", None)
        args.verify_time_limit = DEFAULT_TIME_LIMIT if time_limit is None else time_limit


def add_json(parser: _ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def protect_input(file: Path, outputs: list[Path]) -> None:
    """Refuse an output that is the input file, under any of its names."""
    for output in outputs:
        if output.exists() and file.exists() and output.samefile(file):
            raise ValueError(f"{output}: this is the input file, which would be overwritten; choose another")
