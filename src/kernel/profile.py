"""Free capacity over time, in two forms with one job: book an activity at its first fit."""

from __future__ import annotations

import numpy as np

from .jit import (
    GENERAL,
    LANES,
    Array,
    State,
    at_least,
    inline,
    load,
    lowest_bit,
    matrix,
    only,
    scalar,
    store,
    vector,
)
from .jit import shift_right as shift
from .network import Network
from .packing import copy, fits, give_back, take

ENDLESS = 2**62


class Grid(State):
    """A byte per resource and period, in blocks of 32 periods: a fit takes a few SIMD instructions."""

    free: Array = matrix(np.uint8)  # [block, resource * 32 + period]
    dirty: int = scalar()  # blocks from here on are untouched

    def __init__(self, net: Network, used: bool) -> None:
        super().__init__(net.form)
        blocks = net.horizon // LANES + 3 if used else 0
        self.free = np.empty((blocks, len(net.capacity) * LANES), np.uint8)
        self.dirty = blocks

    @staticmethod
    def suits(net: Network, longest: int) -> bool:
        """Amounts must fit a byte and an activity two blocks; beyond the other limits `Steps` is faster."""
        return (
            0 < len(net.capacity) <= 16
            and max(net.capacity.tolist()) <= 255
            and longest <= LANES
            and net.horizon <= 4 * LANES * net.size
        )


@inline
def clear_grid(grid: Grid, net: Network) -> None:
    for block in range(grid.dirty):
        row = grid.free[block]
        for resource in range(len(net.capacity)):
            store(row, resource * LANES, load(row, resource * LANES) * 0 + net.capacity[resource])


@inline
def _open_periods(block: Array, demand: Array) -> int:
    periods = (1 << LANES) - 1
    for resource in range(len(demand)):
        periods &= at_least(load(block, resource * LANES), demand[resource])
    return periods


@inline
def _run_starts(periods: int, length: int) -> int:
    """The bits at which `length` set bits begin, for a length up to 32, without a branch."""
    covered = 1
    for _ in range(5):
        step = min(covered, length - covered)
        periods &= shift(periods, step)
        covered += step
    return periods


@inline
def _book_periods(block: Array, demand: Array, periods: int) -> None:
    for resource in range(len(demand)):
        free = load(block, resource * LANES)
        store(block, resource * LANES, only(periods, free - demand[resource], free))


@inline
def book_on_grid(grid: Grid, net: Network, j: int, ready: int) -> int:
    """Book an activity of positive duration at its first fit from `ready` on, and return that start."""
    demand, duration, block = net.demand[j], net.duration[j], ready >> 5
    these = _open_periods(grid.free[block], demand) & -1 << (ready & 31)
    while True:
        following = _open_periods(grid.free[block + 1], demand)
        starts = _run_starts(these | following << LANES, duration)
        if starts:
            break
        these, block = following, block + 1
    start = block * LANES + lowest_bit(starts)
    occupy_grid(grid, net, j, start)
    return start


@inline
def occupy_grid(grid: Grid, net: Network, j: int, start: int) -> None:
    demand, periods = net.demand[j], (1 << net.duration[j]) - 1 << (start & 31)
    _book_periods(grid.free[start >> 5], demand, periods)
    _book_periods(grid.free[(start >> 5) + 1], demand, periods >> LANES)


class Steps(State):
    """A linked list of the times at which free capacity changes. Its cost ignores the time unit."""

    time: Array = vector()
    end: Array = vector()  # the time of the following step
    following: Array = vector()
    free: Array = matrix(words=True)
    at_end: Array = vector()  # for each booked activity, a step that begins no later than it ends
    at_start: Array = vector()  # and the one that begins with it
    parent: Array = vector()  # the step that each was split from, in the general form
    count: int = scalar()
    patience: int = scalar()  # how many more steps may be looked at
    hurried: int = scalar()  # after that, the step before which no search begins

    def __init__(self, net: Network, used: bool) -> None:
        super().__init__(net.form)
        if not used:
            return
        most = (4 if net.general else 2) * net.size + len(net.free)
        self.time, self.end, self.following, self.parent = np.empty((4, most), np.int64)
        self.at_start, self.at_end = np.empty((2, most), np.int64)
        self.free = np.empty((most, len(net.full)), np.int64)


@inline
def clear_steps(steps: Steps, net: Network) -> None:
    steps.time[0], steps.end[0], steps.count = 0, ENDLESS, 1
    steps.patience, steps.hurried = net.patience[0], 0
    copy(net.full, steps.free[0])


@inline
def _split(steps: Steps, step: int, time: int) -> int:
    new = steps.count
    steps.count += 1
    steps.time[new], steps.end[new], steps.following[new] = time, steps.end[step], steps.following[step]
    steps.end[step], steps.following[step] = time, new
    copy(steps.free[step], steps.free[new])
    if GENERAL:
        steps.parent[new] = step
    return new


@inline
def step_at(steps: Steps, time: int, step: int) -> int:
    """The step that holds `time`, from one that begins no later. Out of patience, it may be a later one.

    With hardly any links, each activity looks through most of the schedule for a gap. A decoding that has
    no time for that gives up the gaps before the last start, and so takes linear time.
    """
    if steps.patience < 0 and steps.time[steps.hurried] > steps.time[step]:
        step = steps.hurried
    while steps.end[step] <= time:
        step = steps.following[step]
        steps.patience -= 1
    return step


@inline
def book_on_steps(steps: Steps, net: Network, j: int, ready: int, step: int) -> int:
    """As `book_on_grid`. The search sets out from `step`, which must begin no later than `ready`."""
    need, duration = net.need[j], net.duration[j]
    first = step = step_at(steps, ready, step)
    start = max(ready, steps.time[step])
    while True:  # the last step is empty and endless, so this stops
        fit, end, step = fits(need, steps.free[step], net.guard), steps.end[step], steps.following[step]
        start, first = (start, first) if fit else (end, step)
        steps.patience -= 1
        if end >= start + duration:
            break
    steps.at_end[j] = occupy(steps, need, first, start, start + duration)
    steps.at_start[j] = steps.hurried
    return start


@inline
def occupy(steps: Steps, need: Array, step: int, start: int, finish: int) -> int:
    """Take `need` from `start`, which lies in `step`, to `finish`. Returns the step that begins then."""
    steps.hurried = step = step if steps.time[step] == start else _split(steps, step, start)
    while steps.end[step] < finish:
        take(need, steps.free[step])
        step = steps.following[step]
    if steps.end[step] > finish:
        _split(steps, step, finish)
    take(need, steps.free[step])
    return steps.following[step]


@inline
def vacate(steps: Steps, need: Array, step: int, finish: int, count: int) -> None:
    """Undo a booking that begins with `step`, and join the steps that were split since there were `count`."""
    give_back(need, steps.free[step])
    while steps.end[step] < finish:
        step = steps.following[step]
        give_back(need, steps.free[step])
    while steps.count > count:
        steps.count = last = steps.count - 1
        steps.end[steps.parent[last]], steps.following[steps.parent[last]] = (
            steps.end[last],
            steps.following[last],
        )
    steps.hurried = 0
