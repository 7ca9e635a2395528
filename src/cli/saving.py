"""The `-o` option, and writing files so that neither a failure nor Ctrl-C loses the others."""

from __future__ import annotations

from argparse import _ActionsContainer
from collections.abc import Callable, Mapping
from pathlib import Path

from .console import note
from .outcome import BAD_INPUT, DONE, INTERRUPTED, report_error
from .signals import interrupts_held


def add_outputs(parser: _ActionsContainer, what: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help=f"save {what} as .json, .csv, .xlsx, .svg, .html or MS Project's .xml; may be repeated",
    )


def write_all(writers: Mapping[Path, Callable[[Path], None]]) -> int:
    """Write every file that can be written, and return the exit status that this calls for."""
    status = DONE
    with interrupts_held() as held:
        for path, write in writers.items():
            try:
                write(path)
            except (OSError, ValueError, ImportError) as error:
                report_error(error)
                status = BAD_INPUT
            else:
                note(f"Saved {path}")
    return INTERRUPTED if held else status
