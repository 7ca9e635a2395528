"""Time away of a resource that a task may do without: a drop in availability, and no pause."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from .clock import Clock
from .model import DAY, Resource
from .worktime import moment_of

Levels = dict[int, Fraction]  # the units that there are from each moment on, the project's start first


def while_present(levels: Levels, resource: Resource, clock: Clock) -> Levels:
    """These levels, with nothing on the days on which the resource is away."""
    absences = list(_absences(resource, clock))
    edges = {max(edge, clock.origin) for absence in absences for edge in absence}
    left: Levels = {}
    for edge in sorted({*levels, *edges}):
        away = any(since <= edge < until for since, until in absences)
        left[edge] = Fraction(0) if away else levels[max(moment for moment in levels if moment <= edge)]
    return left


def _absences(resource: Resource, clock: Clock) -> Iterator[tuple[int, int]]:
    for days in resource.away:
        yield moment_of(days.first), moment_of(days.last) + DAY
