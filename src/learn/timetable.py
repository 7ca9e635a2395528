"""Timetable propagation: no activity can be where the compulsory parts of others leave it no room.

An activity's compulsory part runs from its latest start to its earliest end. The profile of those parts
has a segment per period on a short horizon, and otherwise one between any two of their ends or of the
changes of supply. Either way the supply and the activities that cover a segment are the same throughout it,
which the explanations in `analysis` rely on.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import (
    GENERAL,
    LANES,
    Array,
    State,
    add_member,
    at_least,
    function,
    inline,
    load,
    matrix,
    members,
    part,
    scalar,
    vector,
    wrapping_add,
)
from ..kernel.network import Network
from ..kernel.packing import copy, fits, give_back, take
from .amounts import LOWER_VIEWS, Amounts, amount_under
from .bounds import TIMETABLE, Bounds, assert_literal, finish_offset, starts_by, starts_from

_NEVER = 1 << 61
_PERIODS_PER_ACTIVITY = 16  # up to this horizon, a segment per period is faster


class Timetable(State):
    net: Network = part(Network)
    bounds: Bounds = part(Bounds)
    amounts: Amounts = part(Amounts)  # in the general form
    need: Array = matrix(words=True)  # as booked: with modes, the least that is still possible
    least_need: Array = vector(words=True)
    by_period: int = scalar()
    count: int = scalar()
    time: Array = vector()  # segment k is time[k] .. time[k + 1]
    ends: Array = vector()  # how many booked parts begin or end at time[k]
    free: Array = matrix(words=True)
    booked: Array = matrix()  # per activity: the part that the profile holds, or 0, 0
    span: Array = (
        vector()
    )  # per view: from its finish variable to the finish, or far below 0 if it uses nothing
    moved: Array = vector()  # the part of the bounds' set that is about starts
    pending: Array = vector()  # the set of views to check against the profile
    words: Array = vector()  # those of these sets that hold an activity which takes part
    word_count: int = scalar()

    def __init__(self, net: Network, bounds: Bounds, deadline: int) -> None:
        super().__init__(net.form)
        self.net, self.bounds, self.need, any_need = net, bounds, net.need, net.need
        if net.modes is not None:
            self.need, self.least_need, any_need = (
                net.need.copy(),
                net.full.copy(),
                net.modes.most(net.modes.demand),
            )
        self.by_period = deadline <= _PERIODS_PER_ACTIVITY * net.size
        self._lay_out_segments(deadline)
        words = -(-net.size // LANES)
        self.booked, self.pending = np.zeros((net.size, 2), np.int64), np.zeros(words, np.int64)
        self.words, self.word_count = np.arange(words), words
        self.span, self.moved = np.full(64 * words, -_NEVER), bounds.moved[:words]
        lengths = 0 if bounds.ends else net.duration
        self.span[: 2 * net.size] = np.repeat(np.where(any_need.any(axis=1), lengths, -_NEVER), 2)
        self.moved[:] = np.packbits(self.span >= 0, bitorder="little").view(np.int64)

    def _lay_out_segments(self, deadline: int) -> None:
        net, times = self.net, np.zeros(1, np.int64)
        changes = net.rules.supply_time if net.general else times
        if self.by_period:
            times = np.arange(deadline + 2)
        elif len(changes) > 1:
            times = np.concatenate([times, changes[(changes > 0) & (changes <= deadline)], [deadline + 1]])
        self.count, rows = len(times), len(times) + 1 + (0 if self.by_period else 2 * net.size + 3)
        self.time, self.ends = np.full(rows, _NEVER), np.ones(rows, np.int64)
        self.time[: len(times)] = times
        self.free = net.free[changes.searchsorted(self.time, "right") - 1]


@inline
def _segment(table: Timetable, time: int) -> int:
    if table.by_period:
        return time
    low, width = 0, table.count
    while width > 1:
        half = width >> 1
        low, width = low + half if table.time[low + half] <= time else low, width - half
    return low


@function
def _mark_end(table: Timetable, time: int, change: int) -> None:
    """Count one more or one less part that begins or ends at `time`, splitting or joining segments."""
    k = _segment(table, time)
    if table.time[k] != time:
        for other in range(table.count, k - 1, -1):
            _move_segment(table, other, other + 1)
        table.count, k = table.count + 1, k + 1
        table.time[k], table.ends[k] = time, 0
    table.ends[k] += change
    if not table.ends[k]:
        for other in range(k, table.count):
            _move_segment(table, other + 1, other)
        table.count -= 1


@inline
def _move_segment(table: Timetable, source: int, target: int) -> None:
    table.time[target], table.ends[target] = table.time[source], table.ends[source]
    copy(table.free[source], table.free[target])


@function
def _rebook(table: Timetable, j: int, begin: int, end: int) -> int:
    """Replace j's booked part, and return a segment that is now overloaded, or -1."""
    need, guard, overloaded = table.need[j], table.net.guard, -1
    old_begin, old_end = table.booked[j, 0], table.booked[j, 1]
    table.booked[j, 0], table.booked[j, 1] = begin, end
    for k in range(_segment(table, old_begin), _segment(table, old_end)):
        give_back(need, table.free[k])
    if not table.by_period:
        for old, new in ((old_begin, begin), (old_end, end)):
            if old != new:
                _mark_end(table, new, new > 0)
                _mark_end(table, old, -(old > 0))
    for k in range(_segment(table, begin), _segment(table, end)):
        overloaded = overloaded if fits(need, table.free[k], guard) else k
        take(need, table.free[k])
    return overloaded


@inline
def clear_timetable(table: Timetable) -> None:
    """No activity takes part any longer."""
    for k in range(table.word_count):
        word = table.words[k]
        for j in range(word * LANES, min((word + 1) * LANES, table.net.size)):
            if table.booked[j, 1]:
                _rebook(table, j, 0, 0)
            table.span[2 * j] = table.span[2 * j + 1] = -_NEVER
        table.pending[word] = 0
    for word in range(len(table.bounds.moved)):
        table.bounds.moved[word] = 0
    table.word_count = 0


@inline
def take_part(table: Timetable, j: int, span: int) -> None:
    """Activities join in rising order."""
    table.span[2 * j] = table.span[2 * j + 1] = span
    add_member(table.moved, 2 * j)
    add_member(table.moved, 2 * j + 1)
    if not table.word_count or table.words[table.word_count - 1] != j // LANES:
        table.words[table.word_count] = j // LANES
        table.word_count += 1


@inline
def _reach(table: Timetable, view: int) -> int:
    """The earliest or the latest finish."""
    return table.bounds.edge[view + 2 * finish_offset(table.bounds)] + table.span[view]


@inline
def _gather_moved(table: Timetable) -> None:
    """An activity whose finish or demand has moved is looked at as if its start had."""
    moved, words = table.bounds.moved, len(table.moved)
    if GENERAL and table.bounds.ends:
        for k in range(table.word_count):
            word = table.words[k]
            moved[word], moved[words + word] = moved[word] | moved[words + word], 0
            for resource in range(table.amounts.resources):
                demands, moved[(2 + resource) * words + word] = (
                    moved[(2 + resource) * words + word] & LOWER_VIEWS,
                    0,
                )
                moved[word] |= demands | wrapping_add(demands, demands)


@function
def _follow_demands(table: Timetable, j: int) -> None:
    """If j's least demands have changed, take its part out, so that it is booked again."""
    amounts, changed = table.amounts, False
    for word in range(len(table.least_need)):
        need = 0
        for resource in range(amounts.resources):
            need += amount_under(amounts, table.bounds.bound, j, resource) * amounts.unit[resource, word]
        table.least_need[word], changed = need, changed | (need != table.need[j, word])
    if changed:
        _rebook(table, j, 0, 0)
        copy(table.least_need, table.need[j])


@inline
def _compulsory_part(table: Timetable, j: int) -> tuple[int, int]:
    if GENERAL and table.amounts.resources and table.span[2 * j] >= 0:
        _follow_demands(table, j)
    begin, end = table.bounds.edge[2 * j + 1], _reach(table, 2 * j)
    return (begin, end) if begin < end else (0, 0)


@function
def rewind_timetable(table: Timetable) -> None:
    """After a backjump: shrink the parts to what they were. The profile was consistent then."""
    _gather_moved(table)
    for view in members(table.moved):
        begin, end = _compulsory_part(table, view >> 1)
        if begin != table.booked[view >> 1, 0] or end != table.booked[view >> 1, 1]:
            _rebook(table, view >> 1, begin, end)
    for k in range(table.word_count):
        table.bounds.moved[table.words[k]] = 0


@inline
def propagate_timetable(table: Timetable) -> bool:
    """Book the parts that have grown, then push the bounds that moved or that lie where they grew."""
    bounds, low, high = table.bounds, _NEVER, 0
    _gather_moved(table)
    for view in members(table.moved):
        j = view >> 1
        begin, end = _compulsory_part(table, j)
        old_begin, old_end = table.booked[j, 0], table.booked[j, 1]
        if begin != old_begin or end != old_end:
            low = min(low, old_end if begin == old_begin else begin)
            high = max(high, old_begin if end == old_end else end)
            overloaded = _rebook(table, j, begin, end)
            if overloaded >= 0:  # j covers that time, so being pushed past it is a conflict
                time = table.time[overloaded]
                return assert_literal(bounds, starts_from(j, time + 1), TIMETABLE, time)
    for k in range(table.word_count):
        word = table.words[k]
        views = bounds.moved[word]
        for half in range(2):
            edge = load(bounds.edge, word * 64 + half * LANES)
            finish = load(bounds.edge, 2 * finish_offset(bounds) + word * 64 + half * LANES)
            reach = finish + load(table.span, word * 64 + half * LANES)
            views |= (at_least(reach, low + 1) & ~at_least(edge, high)) << half * LANES
        table.pending[word], bounds.moved[word] = views, 0
    for view in members(table.pending):
        if table.span[view] >= 0 and bounds.edge[view] != bounds.edge[view ^ 1] and not _push(table, view):
            return False
    return True


@inline
def _push(table: Timetable, view: int) -> bool:
    """Move an earliest start past, or a latest finish ahead of, each segment that has no room for it."""
    bounds, j, ends = table.bounds, view >> 1, finish_offset(table.bounds)
    while True:
        start, finish = bounds.edge[view], _reach(table, view)
        first, last, k = _segment(table, start), _segment(table, finish - 1), -1
        for step in range(last - first + 1):  # the last one found moves the bound furthest
            other = last - step if view & 1 else first + step
            own = (table.booked[j, 0] <= table.time[other]) & (table.time[other] < table.booked[j, 1])
            k = k if own | fits(table.need[j], table.free[other], table.net.guard) else other
        if k < 0:
            return True
        if view & 1:
            literal, time = starts_by(j + ends, table.time[k] - table.span[view]), max(start, table.time[k])
        else:
            literal, time = starts_from(j, table.time[k + 1]), min(finish, table.time[k + 1]) - 1
        if not assert_literal(bounds, literal, TIMETABLE, time):
            return False
        if ends:  # the activity's other end follows by an arc, and then it is looked at again
            return True
