"""Earliest times with resources ignored, on a graph that may have cycles.

Every arc is a rising function of its source's start, so the schedules that keep all arcs have a least one.
"""

from __future__ import annotations

import numpy as np

from ..jit import Array, State, function, inline, kernel, part, scalar, vector
from .calendars import clear_ahead, resume, shift
from .problem import CALENDAR, FROM_END, LAG, LINK, SOURCE, TARGET
from .rules import Rules, calendar_of, finish_of, least_start


class Paths(State):
    rules: Rules = part(Rules)
    order: Array = vector()  # the activities, by component
    component: Array = vector()  # strongly connected, numbered so that no arc leads to a lower one
    start: Array = vector()
    finish: Array = vector()
    cause: Array = vector()  # the arc in `arcs_out` that last raised a start, or -1
    dirty: Array = vector()
    mark: Array = vector()
    stack: Array = vector()
    cursor: Array = vector()
    count: int = scalar()
    culprit: int = scalar()  # an activity that has no start, or -1

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules.form)
        self.rules, rows = rules, np.zeros((9, rules.size), np.int64)
        self.order, self.component, self.start, self.finish, self.cause, self.dirty = rows[:6]
        self.mark, self.stack, self.cursor = rows[6:]
        _find_components(self)

    def trace(self, origin: int, last: int) -> bool:
        """Find the least times in a schedule that begins at `origin`. False if none ends by `last`."""
        _trace(self, origin, last)
        return self.culprit < 0

    def links_at_fault(self) -> set[int]:
        """After a failure, the links that led to it. They are likely to fail alone."""
        arcs, j, seen, links = self.rules.arcs_out, self.culprit, set(), set()
        while j >= 0 and j not in seen and self.cause[j] >= 0:
            seen.add(j)
            links.add(int(arcs[self.cause[j], LINK]))
            j = int(arcs[self.cause[j], SOURCE])
        return links


@kernel
def _find_components(paths: Paths) -> None:
    """Kosaraju's method: search along the arcs, and then against them from the last to be left."""
    rules, left = paths.rules, paths.dirty
    for j in range(rules.size):
        _visit(paths, j, rules.first_out, rules.arcs_out, TARGET, 1, left)
    paths.count, components = 0, 0
    for k in range(rules.size):
        begin = paths.count
        _visit(paths, left[rules.size - 1 - k], rules.first_in, rules.arcs_in, SOURCE, 2, paths.order)
        for position in range(begin, paths.count):
            paths.component[paths.order[position]] = components
        components += paths.count > begin


@function
def _visit(paths: Paths, root: int, first: Array, arcs: Array, end: int, mark: int, left: Array) -> None:
    """Append to `left` what is newly reached from `root`, each as a depth-first search leaves it."""
    depth = 0 if paths.mark[root] < mark else -1
    paths.stack[0], paths.cursor[root], paths.mark[root] = root, first[root], mark
    while depth >= 0:
        j = paths.stack[depth]
        if paths.cursor[j] == first[j + 1]:
            left[paths.count], paths.count, depth = j, paths.count + 1, depth - 1
            continue
        other = arcs[paths.cursor[j], end]
        paths.cursor[j] += 1
        if paths.mark[other] < mark:
            depth += 1
            paths.stack[depth], paths.cursor[other], paths.mark[other] = other, first[other], mark


@kernel
def _trace(paths: Paths, origin: int, last: int) -> None:
    """Bellman and Ford's sweeps, one component after another."""
    rules, begin = paths.rules, 0
    for j in range(rules.size):
        _raise(paths, j, max(origin + rules.release[j], rules.not_before[j]), -1)
    paths.culprit = -1
    while begin < rules.size and paths.culprit < 0:
        end = begin + 1
        while end < rules.size and paths.component[paths.order[end]] == paths.component[paths.order[begin]]:
            end += 1
        while _sweep(paths, begin, end, last):
            _jump_cycles(paths, begin, end, last)
        begin = end


@function
def _raise(paths: Paths, j: int, time: int, cause: int) -> None:
    rules = paths.rules
    paths.start[j] = resume(rules.calendars, calendar_of(rules, j), time)
    paths.finish[j], paths.cause[j], paths.dirty[j] = finish_of(rules, j, paths.start[j]), cause, True


@inline
def _sweep(paths: Paths, begin: int, end: int, last: int) -> bool:
    """Pass on what has risen in a component. True if that may have to be done again."""
    rules, again = paths.rules, False
    for position in range(begin, end):
        j = paths.order[position]
        if paths.finish[j] > min(last, rules.deadline[j]):
            paths.culprit = j
            return False
        if paths.dirty[j]:
            paths.dirty[j], again = False, True
            for index in range(rules.first_out[j], rules.first_out[j + 1]):
                arc = rules.arcs_out[index]
                time = least_start(rules, arc, paths.start[j], paths.finish[j])
                if time > paths.start[arc[TARGET]]:
                    _raise(paths, arc[TARGET], time, index)
    return again


@inline
def _jump_cycles(paths: Paths, begin: int, end: int, last: int) -> None:
    """Look for cycles among the arcs that raised the starts, which would else creep up to the horizon."""
    for position in range(begin, end):
        paths.mark[paths.order[position]] = -1
    for position in range(begin, end):
        j = paths.order[position]
        component = paths.component[j]
        while paths.component[j] == component and paths.mark[j] < 0 and paths.cause[j] >= 0:
            paths.mark[j] = position
            j = paths.rules.arcs_out[paths.cause[j], SOURCE]
        if paths.component[j] == component and paths.mark[j] == position:
            _jump(paths, j, last)


@function
def _jump(paths: Paths, j: int, last: int) -> None:
    """A cycle that gains time gains as much from any later start, until one of its times meets a break."""
    rules, calendars, length, i = paths.rules, paths.rules.calendars, 0, j
    while i != j or not length:
        paths.stack[length], length = paths.cause[i], length + 1
        i = rules.arcs_out[paths.cause[i], SOURCE]
    start, finish = paths.start[j], paths.finish[j]
    clear = min(
        clear_ahead(calendars, rules.calendar[j], start), clear_ahead(calendars, rules.calendar[j], finish)
    )
    for k in range(length):
        arc = rules.arcs_out[paths.stack[length - 1 - k]]
        point, calendar = finish if arc[FROM_END] else start, rules.calendar[arc[TARGET]]
        reached = shift(calendars, arc[CALENDAR], point, arc[LAG])
        start = resume(calendars, calendar_of(rules, arc[TARGET]), least_start(rules, arc, start, finish))
        finish = finish_of(rules, arc[TARGET], start)
        for time in (point, reached):
            clear = min(clear, clear_ahead(calendars, arc[CALENDAR], time))
        for time in (reached, start, finish):
            clear = min(clear, clear_ahead(calendars, calendar, time))
    if start > paths.start[j]:
        _raise(paths, j, min(last + 1, max(start, paths.start[j] + clear + 1)), paths.cause[j])
