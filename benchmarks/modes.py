"""Multi-mode projects beside CP-SAT: PSPLIB's sets and MMLIB."""

from __future__ import annotations

from argparse import Namespace

from harness import parse
from wide import listed, report

SECONDS = 5
STEPS = {"j10": 1, "j20": 1, "j30": 4, "mmlib50": 9, "mmlibplus": 2}  # every so manyth instance of a set


def measure(args: Namespace, name: str) -> None:
    report(args, {name: listed(args.data / "mm", name, SECONDS)[:: STEPS[name]]})


if __name__ == "__main__":
    arguments = parse(__doc__, list(STEPS))
    for part in arguments.parts:
        measure(arguments, part)
