"""Earliest times with resources ignored, on a graph that may have cycles.

Every arc is a rising function of its source's start, so the schedules that keep all arcs have a least one.
"""

from __future__ import annotations

import numpy as np

from ..jit import Array, State, function, inline, kernel, part, scalar, vector
from .calendars import BOUNDLESS, NO_CALENDAR, clear_ahead, least_on, resume, shift
from .problem import CALENDAR, FROM_END, LAG, LINK, SOURCE, TARGET, TO_END
from .rules import Rules, calendar_of, finish_of, least_start


class Paths(State):
    rules: Rules = part(Rules)
    order: Array = vector()  # the activities, by component
    component: Array = vector()  # strongly connected, numbered so that no arc leads to a lower one
    start: Array = vector()
    finish: Array = vector()
    cause: Array = vector()  # the arc in `arcs_out` that last raised a start, or -1
    dirty: Array = vector()  # whether a start has risen since it was passed on
    queue: Array = vector()  # the first `waiting` are where the next sweep sets out
    waiting: int = scalar()
    queued: Array = vector()  # whether an activity is among those, or its component has yet to come
    left: Array = vector()  # the first `count` are what the searches have left, in that order
    mark: Array = vector()  # the last round of searches that met an activity
    round: int = scalar()
    walk: Array = vector()  # the walk along the causes that met it
    stack: Array = vector()
    cursor: Array = vector()
    count: int = scalar()
    steps: int = scalar()  # activities looked at in sweeps and laps
    culprit: int = scalar()  # an activity that has no start, or -1

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules.form)
        self.rules, rows = rules, np.zeros((13, rules.size), np.int64)
        self.order, self.component, self.start, self.finish, self.cause, self.dirty = rows[:6]
        self.queue, self.queued, self.left, self.mark, self.walk, self.stack, self.cursor = rows[6:]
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
    rules, left, paths.round = paths.rules, paths.left, 1
    for j in range(rules.size):
        _visit(paths, j, TARGET, False, left)
    paths.count, paths.round, components = 0, 2, 0
    for k in range(rules.size):
        begin = paths.count
        _visit(paths, left[rules.size - 1 - k], SOURCE, False, paths.order)
        for position in range(begin, paths.count):
            paths.component[paths.order[position]] = components
        components += paths.count > begin


@function
def _visit(paths: Paths, root: int, end: int, only_tight: bool, left: Array) -> None:
    """Append to `left` what is newly reached from `root`, each as a depth-first search leaves it."""
    rules, mark = paths.rules, paths.round
    first = rules.first_out if end == TARGET else rules.first_in
    arcs = rules.arcs_out if end == TARGET else rules.arcs_in
    depth = 0 if paths.mark[root] < mark else -1
    paths.stack[0], paths.cursor[root], paths.mark[root] = root, first[root], mark
    while depth >= 0:
        j = paths.stack[depth]
        if paths.cursor[j] == first[j + 1]:
            left[paths.count], paths.count, depth = j, paths.count + 1, depth - 1
            continue
        arc = arcs[paths.cursor[j]]
        other, paths.cursor[j] = arc[end], paths.cursor[j] + 1
        if paths.mark[other] < mark and (not only_tight or _is_tight(paths, arc)):
            depth += 1
            paths.stack[depth], paths.cursor[other], paths.mark[other] = other, first[other], mark


@inline
def _is_tight(paths: Paths, arc: Array) -> bool:
    """Whether an arc lies in one component and has no slack."""
    i, j = arc[SOURCE], arc[TARGET]
    return paths.component[i] == paths.component[j] and _asked(paths, arc) >= paths.start[j]


@function
def _asked(paths: Paths, arc: Array) -> int:
    """The first start that an arc allows its target."""
    rules, i = paths.rules, arc[SOURCE]
    time = least_start(rules, arc, paths.start[i], paths.finish[i])
    return resume(rules.calendars, calendar_of(rules, arc[TARGET]), time)


@kernel
def _trace(paths: Paths, origin: int, last: int) -> None:
    """Bellman and Ford's sweeps, one component after another."""
    rules, end = paths.rules, 0
    for j in range(rules.size):
        paths.queued[j] = True
        _raise(paths, j, max(origin + rules.release[j], rules.not_before[j]), -1)
    paths.culprit, paths.waiting = -1, 0
    while end < rules.size and paths.culprit < 0:
        begin, looked = end, paths.steps
        while end < rules.size and paths.component[paths.order[end]] == paths.component[paths.order[begin]]:
            paths.queue[paths.waiting] = paths.order[end]
            paths.waiting, end = paths.waiting + 1, end + 1
        while _sweep(paths, last):
            if paths.steps - looked >= end - begin:  # so that looking for cycles costs no more than sweeping
                _jump_cycles(paths, begin, end, last)
                looked = paths.steps


@function
def _raise(paths: Paths, j: int, time: int, cause: int) -> None:
    rules = paths.rules
    paths.start[j] = resume(rules.calendars, calendar_of(rules, j), time)
    paths.finish[j], paths.cause[j], paths.dirty[j] = finish_of(rules, j, paths.start[j]), cause, True
    if not paths.queued[j]:
        paths.queue[paths.waiting], paths.queued[j], paths.waiting = j, True, paths.waiting + 1


@inline
def _sweep(paths: Paths, last: int) -> bool:
    """Pass on what has risen, in the order of the arcs that will carry it (Goldberg and Radzik).

    True if that may have to be done again.
    """
    rules, paths.count, paths.round = paths.rules, 0, paths.round + 1
    for position in range(paths.waiting):
        j = paths.queue[position]
        paths.queued[j] = False
        if paths.dirty[j]:
            _visit(paths, j, TARGET, True, paths.left)
    paths.waiting, paths.steps = 0, paths.steps + paths.count
    for position in range(paths.count):
        j = paths.left[paths.count - 1 - position]
        if paths.finish[j] > min(last, rules.deadline[j]):
            paths.culprit = j
            return False
        if paths.dirty[j]:
            paths.dirty[j] = False
            for index in range(rules.first_out[j], rules.first_out[j + 1]):
                arc = rules.arcs_out[index]
                time = least_start(rules, arc, paths.start[j], paths.finish[j])
                if time > paths.start[arc[TARGET]]:
                    _raise(paths, arc[TARGET], time, index)
    return paths.waiting > 0


@inline
def _jump_cycles(paths: Paths, begin: int, end: int, last: int) -> None:
    """Look for cycles among the arcs that raised the starts, which would else creep up to the horizon."""
    for position in range(begin, end):
        paths.walk[paths.order[position]] = -1
    for position in range(begin, end):
        j = paths.order[position]
        component = paths.component[j]
        while paths.component[j] == component and paths.walk[j] < 0 and paths.cause[j] >= 0:
            paths.walk[j] = position
            j = paths.rules.arcs_out[paths.cause[j], SOURCE]
        if paths.component[j] == component and paths.walk[j] == position:
            _jump(paths, j, last)


@function
def _jump(paths: Paths, j: int, last: int) -> None:
    """Raise j until its cycle gains no more time, or past `last`."""
    length, i = 0, j
    while i != j or not length:
        paths.stack[length], length = paths.cause[i], length + 1
        i = paths.rules.arcs_out[paths.cause[i], SOURCE]
    time = last + 1 if _always_gains(paths, length) else _lap(paths, j, length)
    while paths.start[j] < min(time, last + 1):
        _raise(paths, j, min(time, last + 1), paths.cause[j])
        time = _lap(paths, j, length)


@inline
def _always_gains(paths: Paths, length: int) -> bool:
    """Whether the cycle on the stack has a positive length in the working time of one calendar.

    A step back in working time has a bounded length on no other clock, so that is the calendar to try.
    """
    rules, clock, gain = paths.rules, NO_CALENDAR, 0
    for k in range(length):
        arc = rules.arcs_out[paths.stack[k]]
        clock = max(clock, arc[CALENDAR]) if arc[LAG] < 0 else clock
        clock = max(clock, rules.calendar[arc[TARGET]]) if arc[TO_END] else clock
    for k in range(length):
        arc = rules.arcs_out[paths.stack[k]]
        i, j = arc[SOURCE], arc[TARGET]
        gain += least_on(clock, calendar_of(rules, i), rules.duration[i]) if arc[FROM_END] else 0
        gain += least_on(clock, rules.calendar[j], -rules.longest[j]) if arc[TO_END] else 0
        gain = max(gain + least_on(clock, arc[CALENDAR], arc[LAG]), BOUNDLESS)
    return gain > 0


@function
def _lap(paths: Paths, j: int, length: int) -> int:
    """What the cycle on the stack asks of j's start.

    If it gains time, it gains as much from any later start, until one of its times meets a break.
    """
    rules, calendars = paths.rules, paths.rules.calendars
    paths.steps += length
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
    return max(start, paths.start[j] + clear + 1) if start > paths.start[j] else start
