"""A problem as kernels see it, and what each of its rules says about one activity."""

from __future__ import annotations

import numpy as np

from ..jit import Array, Form, State, function, inline, matrix, part, scalar, vector
from .calendars import NO_CALENDAR, Calendars, shift, start_to_finish_from
from .problem import CALENDAR, FROM_END, LAG, SOURCE, TARGET, TO_END, Problem


class Rules(State):
    size: int = scalar()
    duration: Array = vector()  # with modes, the least, and then the rules are a relaxation
    longest: Array = vector()
    calendar: Array = vector()
    release: Array = vector()
    not_before: Array = vector()
    deadline: Array = vector()
    first_in: Array = vector()  # the arcs into j are arcs_in[first_in[j] : first_in[j + 1]]
    arcs_in: Array = matrix()
    first_out: Array = vector()  # likewise those out of it
    arcs_out: Array = matrix()
    supply_time: Array = vector()
    supply: Array = matrix()
    calendars: Calendars = part(Calendars)

    def __init__(self, problem: Problem) -> None:
        super().__init__(Form.GENERAL | Form.NARROW)
        self.problem, self.size, self.calendars = problem, problem.size, problem.calendars
        self.duration, self.calendar, self.release = problem.duration, problem.calendar, problem.release
        self.longest = problem.longest
        self.not_before, self.deadline = problem.not_before, problem.deadline
        self.supply_time, self.supply = problem.supply_time, problem.supply
        self.first_in, self.arcs_in = grouped(problem.arcs, problem.arcs[:, TARGET], problem.size)
        self.first_out, self.arcs_out = grouped(problem.arcs, problem.arcs[:, SOURCE], problem.size)


def grouped(rows: Array, key: Array, groups: int) -> tuple[Array, Array]:
    """The rows sorted by key, and where each key's rows begin."""
    order = key.argsort(kind="stable")
    return key[order].searchsorted(np.arange(groups + 1)), rows[order]


@inline
def calendar_of(rules: Rules, j: int) -> int:
    """A milestone may fall in a break."""
    return rules.calendar[j] if rules.duration[j] else NO_CALENDAR


@inline
def finish_of(rules: Rules, j: int, start: int) -> int:
    return shift(rules.calendars, rules.calendar[j], start, rules.duration[j])


@inline
def least_start(rules: Rules, arc: Array, start: int, finish: int) -> int:
    """What an arc allows its target, given its source's times. The result may lie in a break."""
    time = shift(rules.calendars, arc[CALENDAR], finish if arc[FROM_END] else start, arc[LAG])
    if arc[TO_END]:
        j = arc[TARGET]
        start = start_to_finish_from(rules.calendars, rules.calendar[j], time, max(1, rules.longest[j]))
        return start if rules.duration[j] else min(start, time) if rules.longest[j] else time
    return time


@function
def supply_row(rules: Rules, time: int) -> int:
    low, width = 0, len(rules.supply_time)
    while width > 1:
        half = width >> 1
        low, width = low + half if rules.supply_time[low + half] <= time else low, width - half
    return low
