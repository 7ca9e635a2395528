"""The `cutset` command: finds the subcommand, runs it, and turns what goes wrong into an exit status.

A subcommand is a module of this package with `register(subparsers)`, which adds its parser and sets
`run(args) -> int` as that parser's default `run`.
"""

from __future__ import annotations

import gc
import io
import logging
import os
import sys
import threading
import warnings
from argparse import SUPPRESS, Action, ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..common.checker import InfeasibleSchedule
from .console import discard, note, out
from .options import fill_defaults
from .outcome import BAD_INPUT, FAILED, INTERRUPTED, report_error
from .signals import sigterm_as_ctrl_c

COMMANDS = ("solve", "check", "explain", "bench", "fetch", "generate", "compile")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Without `argv` this is the process's entry point."""
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="backslashreplace")
    try:
        with sigterm_as_ctrl_c():
            status = _dispatch(sys.argv[1:] if argv is None else list(argv))
    finally:
        for stream in streams:
            try:
                stream.flush()
            except OSError:
                discard(stream)
    if argv is None:
        _prepare_exit(status)
    return status


def _prepare_exit(status: int) -> None:
    if status == INTERRUPTED and threading.active_count() > 1:
        # A compiler cannot be stopped, and shutting Python down under its thread may hang or crash.
        os._exit(status)
    gc.freeze()  # collecting numba's objects on the way out takes a quarter of a short run


def _dispatch(argv: list[str]) -> int:
    try:
        parser = _parser(argv)
        args = parser.parse_args(argv)
        if "run" not in args:
            parser.print_help(sys.stderr)
            return BAD_INPUT
        fill_defaults(args)
        with _notices_on_stderr():
            return args.run(args)
    except KeyboardInterrupt:
        note("Interrupted.")
        return INTERRUPTED
    except (ValueError, OSError, ImportError) as error:
        report_error(error)
        return FAILED if isinstance(error, InfeasibleSchedule) else BAD_INPUT


def _parser(argv: list[str]) -> ArgumentParser:
    parser = ArgumentParser(
        prog="cutset",
        description="Resource-constrained project scheduling: short schedules, proofs and checks.",
        epilog="Exit status: 0 done, 1 a schedule or a claim failed its check, 2 bad input or usage, "
        "3 proved infeasible, 4 no schedule found, 130 interrupted.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, default=SUPPRESS, help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    # A run imports only its own command, which keeps the start-up short.
    for name in argv[:1] if argv and argv[0] in COMMANDS else COMMANDS:
        import_module(f".{name}", __name__).register(subparsers)
    return parser


class _Version(Action):
    """Looks the version up only when asked, because reading package metadata is slow."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        out.print(f"cutset {version('cutset')}")
        parser.exit()


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def _notices_on_stderr() -> Iterator[None]:
    """Show the library's log lines and warnings as plain sentences."""
    logger, handler = logging.getLogger("cutset"), _NoteHandler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"cutset: warning: {message}", "yellow")
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
