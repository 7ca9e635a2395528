"""Numbers, units and lists as a plan's notes and messages write them."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from ...common.phrases import first_few
from .model import Span, Task

_NAMED = 5


def figure(number: Fraction, *, up: bool = False) -> str:
    """With at most four decimals."""
    scaled = ceil(number * 10_000) if up else round(number * 10_000)
    whole, decimals = divmod(abs(scaled), 10_000)
    return f"{'-' * (scaled < 0)}{whole}.{decimals:04}".rstrip("0").rstrip(".")


def json_number(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def span_text(span: Span) -> str:
    unit = span.unit[:-1] if abs(span.amount) == 1 else span.unit
    return f"{figure(round(span.amount, 2) or span.amount)} {'elapsed ' * span.elapsed}{unit}"


def labels(tasks: Sequence[Task]) -> str:
    return first_few(tasks, _NAMED, lambda task: task.label)


def option(flag: str, value: str) -> str:
    return f"{flag} {shlex.quote(value)}"
