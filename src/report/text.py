"""Wording shared by every kind of report."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date, datetime

from rich.cells import cell_len, set_cell_size

from ..common.phrases import counted
from ..common.result import Result, Status

# Control characters, direction overrides, and code points that XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def escaped(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()


def printable(text: str) -> str:
    """A user's text on one line, with anything that could steer a terminal or break a page spelled out."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\r\n" else escaped(match), text)


def shortened(text: str, cells: int, mark: str = "…") -> str:
    return text if cell_len(text) <= cells else set_cell_size(text, cells - 1) + mark


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{round(seconds, 2):g} s"


def stamp(when: date | None) -> str:
    """A day, with the time if it has one."""
    return when.isoformat(" ", "minutes") if isinstance(when, datetime) else str(when)


def verdict(result: Result, length: Callable[[int], str] = str) -> str:
    if result.status is Status.OPTIMAL:
        return "proved optimal"
    gap = f"{result.gap:.1%}" if result.gap >= 0.001 else "under 0.1%"
    return f"feasible, lower bound {length(result.lower_bound)} (gap {gap})"


def effort(result: Result) -> str:
    """What the run spent, or nothing for a schedule that came from elsewhere."""
    if not result.method:
        return ""
    spent = f"{counted(result.schedules, 'schedule')}, {counted(result.nodes, 'node')}"
    return f"{result.method}: {spent}, {duration(result.seconds)}"
