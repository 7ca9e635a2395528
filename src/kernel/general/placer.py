"""The serial scheme for any list and any problem, with the unscheduling step of Franck, Neumann and Schwindt.

An activity waits only for those that are placed. If it then asks one of them to start later, that one gets a
later floor, and the list is taken up again from there. In the order of a feasible schedule's starts, no floor
ever passes that schedule's start, so enough retries give one that is no longer.
"""

from __future__ import annotations

import numpy as np

from ..jit import Array, State, function, inline, matrix, part, scalar, vector
from ..network import Network
from ..packing import copy, fits
from ..profile import ENDLESS, Steps, occupy, step_at, vacate
from ..rng import below
from .calendars import resume
from .choices import Choices, add_up, expense, mode_count, more_overspent, row_of, switch
from .problem import SOURCE, TARGET
from .rules import Rules, calendar_of, finish_of, least_start, supply_row

MOST_PASSES = 12  # that one decoding may take, with its retries, besides trying modes
_MOST_EXCESS = 2**44


class Placer(State):
    """Fills a decoder's own arrays. The result is feasible exactly if `excess` is 0."""

    net: Network = part(Network)
    rules: Rules = part(Rules)  # the network's, but for the durations of the modes at hand
    need: Array = matrix(words=True)  # likewise
    choices: Choices = part(Choices)
    choosing: int = scalar()  # the chance in a hundred that the next decoding gives an activity a better mode
    steps: Steps = part(Steps)
    order: Array = vector()
    start: Array = vector()
    finish: Array = vector()
    origin: int = scalar()  # the time at which the schedule begins; its starts count from there
    horizon: int = scalar()
    excess: int = scalar()  # periods by which deadlines and links are missed, and of work that fits nowhere
    backward: int = scalar()
    passes: int = scalar()  # that the last decoding counts as
    owed: int = scalar()  # placements of retries that do not yet make a whole pass
    floor: Array = vector()
    rank: Array = vector()
    step: Array = vector()  # per activity, a step that begins no later than it starts
    booked: Array = vector()  # per activity, the number of steps before it was booked, or 0 if it is not
    fault: Array = vector()  # its part of the excess

    def __init__(self, net: Network, steps: Steps, order: Array, schedule: Array, finish: Array) -> None:
        super().__init__(net.form)
        self.net, self.steps, self.order, self.start, self.finish = (
            net,
            steps,
            order,
            schedule[: net.size],
            finish,
        )
        self.rules, self.need = net.rules, net.need
        self.choices = net.choices.of(schedule[net.size :])
        if net.modes is not None:
            self.rules, self.need = net.rules.twin(), net.need.copy()
            self.rules.duration = self.rules.longest = net.duration.copy()
        self.floor, self.rank, self.step, self.booked, self.fault = np.zeros((5, net.size), np.int64)
        self.horizon, self.backward, self.owed = net.horizon, net.backward, net.size - 1


@function
def place_all(placer: Placer, passes: int) -> int:
    """Returns the makespan."""
    net, size = placer.net, placer.net.size
    clear(placer)
    trials = len(placer.choices.duration) if placer.choosing else 0
    retries = left = min((passes - 1) * size, (MOST_PASSES - 1) * size + trials)
    position = 0
    while position < size:
        j = placer.order[position]
        if placer.choosing and left >= mode_count(placer.choices, j):
            left -= _choose(placer, j)
        _place(placer, j)
        back = _raise_floors(placer, j)
        if position - back >= left:
            back = position + 1
        left -= position + 1 - back
        for undone in range(position, back - 1, -1):
            unplace(placer, placer.order[undone])
        position = back
    placer.owed += retries - left
    placer.passes, placer.owed = 1 + placer.owed // size, placer.owed % size
    makespan, excess, placer.choosing = 0, add_up(placer.choices) if placer.choices.size else 0, 0
    for j in range(size):
        placer.start[j] -= placer.origin
        placer.finish[j] -= placer.origin
        makespan, excess = max(makespan, placer.finish[j] + net.cooldown[j]), excess + placer.fault[j]
    placer.excess = min(excess, _MOST_EXCESS)
    return makespan


@inline
def clear(placer: Placer) -> None:
    net, rules, steps = placer.net, placer.rules, placer.steps
    steps.count, steps.patience, steps.hurried = len(rules.supply_time), net.patience[0], 0
    for k in range(steps.count):
        steps.time[k], steps.following[k] = rules.supply_time[k], k + 1
        steps.end[k] = rules.supply_time[k + 1] if k + 1 < steps.count else ENDLESS
        copy(net.free[k], steps.free[k])
    for position in range(net.size):
        j = placer.order[position]
        placer.rank[j], placer.floor[j] = position, max(placer.origin + net.head[j], rules.not_before[j])
    if placer.choices.size:
        add_up(placer.choices)
        for j in range(net.size):
            _take_mode(placer, j, row_of(placer.choices, j))


@inline
def _take_mode(placer: Placer, j: int, row: int) -> None:
    placer.rules.duration[j] = placer.choices.duration[row]
    copy(placer.choices.need[row], placer.need[j])


@function
def _choose(placer: Placer, j: int) -> int:
    """Switch to the mode that finishes first, or as soon and cheaper, of those that overspend no more.

    Returns how many it tried.
    """
    choices, tried = placer.choices, 0
    if mode_count(choices, j) == 1 or below(choices.rng, 100) >= placer.choosing:
        return 0
    best, soonest, least = choices.mode[j], ENDLESS, 0.0
    for mode in range(mode_count(choices, j)):
        if mode != choices.mode[j] and more_overspent(choices, j, mode) > 0:
            continue
        row = choices.first[j] + mode
        _take_mode(placer, j, row)
        ready, price = _ready(placer, j), expense(choices, row) + choices.work[row]
        if ready + choices.duration[row] > soonest:
            break
        tried, placer.finish[j] = tried + 1, ready
        fit = not choices.duration[row] or find(placer, j, ready) >= 0
        if fit and (placer.finish[j] < soonest or (placer.finish[j] == soonest and price < least)):
            best, soonest, least = mode, placer.finish[j], price
    switch(choices, j, best)
    _take_mode(placer, j, row_of(choices, j))
    return tried


@function
def _ready(placer: Placer, j: int) -> int:
    """The earliest start that the placed activities allow. Also finds a step to search from."""
    rules, steps = placer.rules, placer.steps
    ready, step = placer.floor[j], 0
    for index in range(rules.first_in[j], rules.first_in[j + 1]):
        arc = rules.arcs_in[index]
        i = arc[SOURCE]
        if placer.rank[i] < placer.rank[j]:
            ready = max(ready, least_start(rules, arc, placer.start[i], placer.finish[i]))
            step = placer.step[i] if steps.time[step] < steps.time[placer.step[i]] <= ready else step
    if len(rules.supply_time) > 1:
        row = supply_row(rules, ready)
        step = row if steps.time[row] > steps.time[step] else step
    placer.step[j] = step
    return ready


@inline
def _place(placer: Placer, j: int) -> None:
    rules, ready = placer.rules, _ready(placer, j)
    placer.booked[j] = placer.fault[j] = 0
    if not rules.duration[j] or not book(placer, j, ready):
        placer.start[j] = resume(rules.calendars, calendar_of(rules, j), ready)
        placer.finish[j], placer.fault[j] = finish_of(rules, j, placer.start[j]), rules.duration[j]
    placer.fault[j] += max(0, placer.finish[j] - rules.deadline[j])


@inline
def book(placer: Placer, j: int, ready: int) -> bool:
    """At its first fit from `ready` on. False if, after a lasting drop in supply, there is none."""
    step = find(placer, j, ready)
    if step >= 0:
        placer.booked[j] = placer.steps.count
        occupy(placer.steps, placer.need[j], step, placer.start[j], placer.finish[j])
        placer.step[j] = placer.steps.hurried
    return step >= 0


@function
def find(placer: Placer, j: int, ready: int) -> int:
    """Set j's times to that fit, and return the step in which it starts, or -1."""
    net, rules, steps = placer.net, placer.rules, placer.steps
    first, need = placer.step[j], placer.need[j]
    while True:
        first = step_at(steps, ready, first)
        while not fits(need, steps.free[first], net.guard):
            if steps.end[first] == ENDLESS:
                return -1
            first, steps.patience = steps.following[first], steps.patience - 1
        ready = resume(rules.calendars, calendar_of(rules, j), max(ready, steps.time[first]))
        if ready >= steps.end[first]:
            continue
        step, finish = first, finish_of(rules, j, ready)
        while steps.end[step] < finish and fits(need, steps.free[steps.following[step]], net.guard):
            step = steps.following[step]
        if steps.end[step] >= finish:
            placer.start[j], placer.finish[j] = ready, finish
            return first
        ready, first = steps.end[step], step


@inline
def _raise_floors(placer: Placer, j: int) -> int:
    """The first position of the list whose activity must start later because of j, or else the one after
    j's."""
    rules, back = placer.rules, placer.rank[j] + 1
    for index in range(rules.first_out[j], rules.first_out[j + 1]):
        arc = rules.arcs_out[index]
        i = arc[TARGET]
        if placer.rank[i] <= placer.rank[j]:
            time = least_start(rules, arc, placer.start[j], placer.finish[j])
            if time > placer.start[i]:
                placer.fault[j] = min(placer.fault[j] + time - placer.start[i], _MOST_EXCESS)
                if time - placer.origin <= placer.horizon:
                    placer.floor[i], back = max(placer.floor[i], time), min(back, placer.rank[i])
    return back


@inline
def unplace(placer: Placer, j: int) -> None:
    if placer.booked[j]:
        vacate(placer.steps, placer.need[j], placer.step[j], placer.finish[j], placer.booked[j])
