"""The linear program that proposes weights: cover each duration with sets, within the intervals' lengths.

It has a row for each activity and then one for each interval, and minimises the cost of the work left undone.
Nothing here has to be exact. It is a revised simplex with a dense inverse: columns come a few at a time.
"""

from __future__ import annotations

import numpy as np

from ...kernel.jit import Array, Form, State, bit_length, function, inline, matrix, scalar, vector
from .relaxation import INTERVALS, Relaxation, Windows

POOL = 1024  # the latest sets, which serve every deadline
_SCAN = 256  # of them are looked at for one pivot, if that finds any
_TINY = 1e-9


class Master(State):
    size: int = scalar()
    cost: Array = vector(np.float64)  # of a period of each activity left undone; at most 1
    first: Array = vector()  # the windows
    last: Array = vector()
    wanted: Array = vector(np.float64)  # the right-hand side, in parts of all the time
    basic: Array = vector(np.float64)
    inverse: Array = matrix(np.float64)  # transposed
    dual: Array = vector(np.float64)  # the weight of an activity, or minus the scale of an interval
    column: Array = vector(np.float64)
    cheapest: Array = matrix(np.float64)  # [k, interval]: the greatest dual of 2**k intervals from there
    member: Array = matrix(np.int16)  # the pool
    count: Array = vector()
    opens: Array = vector()  # the first and last interval in which all of a set can run
    closes: Array = vector()
    added: int = scalar()
    scanned: int = scalar()
    pivots: int = scalar()
    steps: int = scalar()

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(Form.PLAIN)
        self.size, self._duration = relaxation.size, relaxation.duration
        shares = relaxation.demand / relaxation.capacity
        cost = shares @ (self._duration @ shares / self._duration.sum()) ** 4 + _TINY
        self.cost = 0.02 + 0.98 * cost / cost.max()
        self.cheapest = np.zeros((INTERVALS.bit_length(), INTERVALS))
        self.member = np.zeros((POOL, self.size), np.int16)
        self.count, self.opens, self.closes = np.zeros((3, POOL), np.int64)

    def start(self, windows: Windows) -> None:
        """With all the work undone. `place` must then see each set of the pool."""
        self.first, self.last = windows.first, windows.last
        self.wanted = np.concatenate([self._duration, windows.length]) / windows.length.sum()
        rows = len(self.wanted)
        self.basic = self.wanted * (1 + 1e-7 * (np.sqrt(np.arange(rows) * np.pi) % 1))  # against cycling
        self.inverse, self.column = np.eye(rows), np.zeros(rows)
        self.dual = np.concatenate([self.cost, np.zeros(len(windows.length))])


@function
def add(master: Master, activities: Array, count: int) -> None:
    slot = master.added % POOL
    master.added += 1
    master.count[slot] = count
    for k in range(count):
        master.member[slot, k] = activities[k]
    place(master, slot)


@function
def place(master: Master, slot: int) -> None:
    opens, closes = 0, len(master.dual) - master.size - 1
    for k in range(master.count[slot]):
        j = master.member[slot, k]
        opens, closes = max(opens, master.first[j]), min(closes, master.last[j])
    master.opens[slot], master.closes[slot] = opens, closes


@function
def undone(master: Master) -> float:
    total = 0.0
    for row in range(len(master.dual)):
        total += master.dual[row] * master.wanted[row]
    return total


@function
def improve(master: Master, least: float) -> bool:
    """Make one pivot, unless the duals are within their bounds and no set of the pool gains `least`."""
    return _enter_slack(master) or _enter_set(master, least)


@function
def _enter_slack(master: Master) -> bool:
    """Work left undone, work done twice, or idle time."""
    best, gain, sign = -1, _TINY, 1.0
    for row in range(len(master.dual)):
        dual = master.dual[row]
        excess = dual - master.cost[row] if row < master.size else dual
        if excess > gain:
            best, gain, sign = row, excess, 1.0
        if row < master.size and -dual > gain:
            best, gain, sign = row, -dual, -1.0
    if best < 0:
        return False
    for row in range(len(master.dual)):
        master.column[row] = sign * master.inverse[best, row]
    return _pivot(master, gain)


@function
def _enter_set(master: Master, least: float) -> bool:
    _tabulate(master)
    best, gain, sets = -1, max(least, _TINY), min(master.added, POOL)
    for seen in range(sets):
        if best >= 0 and seen >= _SCAN:
            break
        master.scanned = slot = master.scanned + 1 if master.scanned + 1 < sets else 0
        master.steps += seen & 1
        if master.opens[slot] <= master.closes[slot]:
            total = _best_dual(master, slot)
            for k in range(master.count[slot]):
                total += master.dual[master.member[slot, k]]
            if total > gain:
                best, gain = slot, total
    if best < 0:
        return False
    own, dual = master.size + master.opens[best], _best_dual(master, best)
    while own < master.size + master.closes[best] and master.dual[own] < dual:
        own += 1
    for row in range(len(master.dual)):
        master.column[row] = master.inverse[own, row]
    for k in range(master.count[best]):
        entries = master.inverse[master.member[best, k]]
        for row in range(len(entries)):
            master.column[row] += entries[row]
    return _pivot(master, gain)


@inline
def _tabulate(master: Master) -> None:
    intervals, table = len(master.dual) - master.size, master.cheapest
    for interval in range(intervals):
        table[0, interval] = master.dual[master.size + interval]
    for k in range(bit_length(intervals) - 1):
        for interval in range(intervals + 1 - (2 << k)):
            table[k + 1, interval] = max(table[k, interval], table[k, interval + (1 << k)])


@inline
def _best_dual(master: Master, slot: int) -> float:
    opens, end = master.opens[slot], master.closes[slot] + 1
    k = bit_length(end - opens) - 1
    return max(master.cheapest[k, opens], master.cheapest[k, end - (1 << k)])


@function
def _pivot(master: Master, gain: float) -> bool:
    column, basic, leaving, rows = master.column, master.basic, -1, len(master.dual)
    for row in range(rows):
        if column[row] > 1e-7 and (
            leaving < 0 or basic[row] * column[leaving] < basic[leaving] * column[row]
        ):
            leaving = row
    if leaving < 0:
        return False
    pivot = column[leaving]
    column[leaving] -= 1.0  # so that the leaving row is divided by the same step that changes the others
    _subtract(basic, column, basic[leaving] / pivot)
    for row in range(rows):
        factor = master.inverse[row, leaving] / pivot
        if abs(factor) > 1e-13:
            master.dual[row] -= gain * factor
            _subtract(master.inverse[row], column, factor)
            master.steps += rows // 64 + 1
    master.pivots += 1
    master.steps += rows // 4 + 1
    return True


@inline
def _subtract(target: Array, column: Array, factor: float) -> None:
    for row in range(len(column)):
        target[row] -= factor * column[row]
