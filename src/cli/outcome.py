"""How a command ends: the exit statuses, and an error as one message."""

from __future__ import annotations

from .console import note

DONE = 0
FAILED = 1  # a schedule or a claim failed its check
BAD_INPUT = 2
INFEASIBLE = 3  # it is proved that there is no schedule
NO_SCHEDULE = 4  # none was found, and there is no such proof
INTERRUPTED = 130


def report_error(error: Exception) -> None:
    """A note added to the error is the place where it arose, and goes before the message."""
    message = str(error)
    if isinstance(error, OSError) and error.strerror:
        message = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    note(": ".join(["cutset: error", *getattr(error, "__notes__", ()), message]), "red")
