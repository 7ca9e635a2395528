"""Short cuts for the serial scheme. Where one activity found no gap, a larger one will find none later on.

With hardly any links, each activity would otherwise look through most of the schedule.
"""

from __future__ import annotations

import numpy as np

from .jit import LANES, Array, State, at_least, function, inline, load, lowest_bit, matrix, scalar, vector
from .network import Network

_SIZES = range(1000, 2**15)  # a smaller project is quickly searched, and a larger one's ranks would not fit
_FAR = 256  # bookings; a search that sets out later than the start of one so long ago takes no short cut
_LOOK_BACK = 1024  # bookings


class Skips(State):
    """A log of the bookings of one decoding. Sizes are ranks, so that 32 are compared at once."""

    used: int = scalar()
    rank: Array = matrix(np.int16)  # [activity, duration or resource], 0 for the largest amount
    logged: Array = matrix(np.int16)  # [duration or resource, booking]
    count: int = scalar()
    activity: Array = vector()  # per booking
    since: Array = vector()  # from this time
    start: Array = vector()  # to this there is no room for it

    def __init__(self, net: Network) -> None:
        super().__init__(net.form)
        if net.general or net.size not in _SIZES:
            return
        self.used, columns = True, (net.duration, *net.demand.T)
        self.rank = np.empty((net.size, len(columns)), np.int16)
        for k, column in enumerate(columns):
            self.rank[:, k] = np.unique(-column, return_inverse=True)[1]
        self.logged = np.zeros((len(columns), net.size), np.int16)
        self.activity, self.since, self.start = np.zeros((3, net.size), np.int64)


@inline
def find_skip(skips: Skips, j: int, ready: int) -> int:
    """A booking before whose start j has no room from `ready` on, or -1."""
    if skips.count < _FAR or skips.start[skips.count - _FAR] <= ready:
        return -1
    return _look_back(skips, j, ready)


@function
def _look_back(skips: Skips, j: int, ready: int) -> int:
    first, rank, skip = skips.count - LANES, skips.rank[j], -1
    while first >= max(0, skips.count - _LOOK_BACK):
        smaller = (1 << LANES) - 1
        for column in range(len(rank)):
            smaller &= at_least(load(skips.logged[column], first), rank[column])
        while smaller:
            booking = first + lowest_bit(smaller)
            further = (skips.since[booking] <= ready) & (ready < skips.start[booking])
            skip, ready = (booking, skips.start[booking]) if further else (skip, ready)
            smaller &= smaller - 1
        if skips.start[max(0, first - _FAR)] <= ready:
            break
        first -= LANES
    return skip


@inline
def log_booking(skips: Skips, j: int, ready: int, skip: int, start: int) -> None:
    if skips.used:
        booking = skips.count
        for column in range(len(skips.logged)):
            skips.logged[column, booking] = skips.rank[j, column]
        skips.since[booking] = ready if skip < 0 else min(ready, skips.since[skip])
        skips.activity[booking], skips.start[booking], skips.count = j, start, booking + 1
