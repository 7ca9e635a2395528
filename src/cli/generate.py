"""`cutset generate`: a seeded random project."""

from __future__ import annotations

from argparse import Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from ..common.generator import generate
from ..formats import project_to_dict, write_project
from .console import note, print_json
from .outcome import DONE

_SETTINGS = {
    "resource_factor": "the share of the resources that an activity uses, from 0 to 1",
    "resource_strength": "how ample the capacities are, from 0 (the largest demand) to 1 (never binding)",
    "resources": "the number of resources",
    "max_duration": "the longest duration",
    "network_complexity": "the mean number of predecessors",
    "seed": "the random seed",
}


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "generate",
        help="make a random project",
        description="Make a random project. The same arguments always give the same project.",
    )
    parser.add_argument("size", metavar="SIZE", type=int, help="the number of activities")
    for name, meaning in _SETTINGS.items():
        default = signature(generate).parameters[name].default
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            metavar="N" if isinstance(default, int) else "X",
            type=type(default),
            default=default,
            help=f"{meaning} (default: {default})",
        )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="a .json file (default: standard output)"
    )
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    if args.output and args.output.suffix.lower() != ".json":
        raise ValueError(f"{args.output}: a generated project is JSON, so its name must end in .json")
    project = generate(args.size, **{name: getattr(args, name) for name in _SETTINGS})
    if args.output:
        write_project(project, args.output)
        note(f"Saved {args.output}")
    else:
        print_json(project_to_dict(project))
    return DONE
