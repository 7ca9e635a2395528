"""What the bound keeps of a network: activities that may be interrupted, their windows, and what can overlap.

Everything here only lets more schedules in, so a deadline that it cannot meet, the network cannot either.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.jit import Array
from ...kernel.network import Network

RESOURCES = 8  # the busiest, against which whole sets are tested
PAIR_RESOURCES = 32  # likewise for pairs
LEVELS = 255  # a greater capacity is measured in so many equal parts
INTERVALS = 160


class Windows(NamedTuple):
    """Time up to a deadline, in intervals. Activity j can run only in those from `first[j]` to `last[j]`."""

    length: Array
    first: Array
    last: Array


class Relaxation:
    """The activities that take time, in the network's order."""

    def __init__(self, net: Network) -> None:
        kept = np.flatnonzero(net.duration)
        self.size, self.duration = len(kept), net.duration[kept]
        self.head, self.rest = net.head[kept], net.tail[kept] - self.duration
        load = self.duration.astype(float) @ net.demand[kept] / net.capacity
        busiest = (-load).argsort(kind="stable")[:PAIR_RESOURCES]
        demand, capacity = net.demand[kept][:, busiest], net.capacity[busiest]
        follows = np.unpackbits(net.ancestors.view(np.uint8), axis=1, bitorder="little")[kept][:, kept] > 0
        self.overlap = ~(follows | follows.T | np.eye(self.size, dtype=bool))
        for amounts, most in zip(demand.T, capacity, strict=True):
            self.overlap &= amounts[:, None] + amounts <= most
        self.demand, self.capacity = _in_levels(demand[:, :RESOURCES], capacity[:RESOURCES])

    def windows(self, deadline: int, intervals: int) -> Windows:
        """For a deadline no shorter than the critical path. Windows grow to the ends of their intervals."""
        ends = deadline - self.rest
        cuts = np.unique(np.concatenate([self.head, ends]))
        if len(cuts) > intervals + 1:
            cuts = cuts[np.arange(intervals + 1) * (len(cuts) - 1) // intervals]
        return Windows(np.diff(cuts), cuts.searchsorted(self.head, "right") - 1, cuts.searchsorted(ends) - 1)


def _in_levels(demand: Array, capacity: Array) -> tuple[Array, Array]:
    """Amounts that fit still do when each is rounded down."""
    unit = np.maximum(1, np.gcd.reduce(demand, axis=0))
    demand, capacity = demand // unit, capacity // unit
    levels = np.minimum(capacity, LEVELS)
    return np.ascontiguousarray(demand * levels // capacity), levels
