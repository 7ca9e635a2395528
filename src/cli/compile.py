"""`cutset compile`: fill the cache of kernels, so that no later run has to."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..common.arguments import available_cores
from .console import note
from .outcome import DONE


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compile",
        help="compile the solver now, not at its first use",
        description="Compile every kernel into the cache, or CUTSET_CACHE_DIR, for an image or a cluster.",
    )
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    from ..kernel.jit import cache
    from ..solver.warming import compile_everything

    folder = cache.writable_folder()
    note(f"Compiling the solver into {folder}")
    compile_everything(available_cores())
    note("Every kernel is compiled.")
    return DONE
