"""Pairs of activities that no resource can serve together, so that one must finish before the other starts.

Where the links leave a pair only one order, that order is an arc of its own (Brucker, Hilbig and Hurink).
"""

from __future__ import annotations

import numpy as np

from ..jit import Array, State, function, inline, kernel, matrix, part, scalar, vector
from .calendars import NEVER, NO_CALENDAR
from .problem import CALENDAR, DEDUCED, FROM_END, LAG, SOURCE, TARGET, TO_END
from .rules import Rules

MAX_SIZE = 1200  # activities: the distances cost the cube of this
_NO_PATH = -NEVER


class Pairs(State):
    """For rules whose arcs can all hold. Of the `count` pairs, the first `ordered` have only that order."""

    rules: Rules = part(Rules)
    demand: Array = matrix()
    capacity: Array = vector()
    distance: Array = matrix()  # [i, j]: in every schedule j starts at least this long after i
    pair: Array = matrix()
    count: int = scalar()
    ordered: int = scalar()

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules.form)
        size = rules.size
        self.rules, self.demand, self.capacity = rules, rules.problem.demand, rules.supply.max(axis=0)
        self.distance, self.pair = np.full((size, size), _NO_PATH), np.empty((size * size // 2, 2), np.int64)
        _deduce(self)

    def arcs(self) -> Array:
        arcs = np.empty((self.ordered, 7), np.int64)
        arcs[:, :2], arcs[:, 2:] = self.pair[: self.ordered], (True, False, 0, NO_CALENDAR, DEDUCED)
        return arcs

    def open(self) -> Array:
        return self.pair[self.ordered : self.count]


@kernel
def _deduce(pairs: Pairs) -> None:
    _measure(pairs)
    for j in range(pairs.rules.size):
        for i in range(j):
            if _clash(pairs, i, j):
                pairs.pair[pairs.count, 0], pairs.pair[pairs.count, 1] = i, j
                pairs.count += 1
    before = -1
    while pairs.ordered > before:
        before = k = pairs.ordered
        while k < pairs.count:
            k = _examine(pairs, k)


@inline
def _measure(pairs: Pairs) -> None:
    """Floyd and Warshall's method. Breaks only lengthen a duration or a positive lag, so these count at face
    value. An arc whose length they could shorten is left out."""
    rules, distance = pairs.rules, pairs.distance
    for index in range(len(rules.arcs_out)):
        arc = rules.arcs_out[index]
        i, j = arc[SOURCE], arc[TARGET]
        if (arc[CALENDAR] < 0 or arc[LAG] > 0) and (rules.calendar[j] < 0 or not arc[TO_END]):
            length = arc[FROM_END] * rules.duration[i] + arc[LAG] - arc[TO_END] * rules.longest[j]
            distance[i, j] = max(distance[i, j], length)
    for k in range(rules.size):
        distance[k, k] = 0
        for i in range(rules.size):
            if distance[i, k] > _NO_PATH and i != k:
                _lengthen(distance[i], distance[k], distance[i, k])


@function
def _lengthen(row: Array, onward: Array, length: int) -> None:
    for j in range(len(row)):
        row[j] = max(row[j], onward[j] + length if onward[j] > _NO_PATH else _NO_PATH)


@inline
def _clash(pairs: Pairs, i: int, j: int) -> bool:
    clash = False
    for resource in range(len(pairs.capacity)):
        one, other = pairs.demand[i, resource], pairs.demand[j, resource]
        clash |= (one + other > pairs.capacity[resource]) & (min(one, other) > 0)
    return clash


@inline
def _examine(pairs: Pairs, k: int) -> int:
    """Drop the kth pair if a path orders it, or order it if it must be. Returns the next to look at."""
    distance, duration, pair = pairs.distance, pairs.rules.duration, pairs.pair
    i, j = pair[k, 0], pair[k, 1]
    if distance[j, i] + duration[i] > 0:
        i, j = j, i
    if distance[i, j] + duration[j] <= 0:  # so j can finish before i starts, and i before j
        return k + 1
    if distance[i, j] >= duration[i]:
        pairs.count -= 1
        pair[k, 0], pair[k, 1] = pair[pairs.count, 0], pair[pairs.count, 1]
        return k
    pair[k, 0], pair[k, 1] = pair[pairs.ordered, 0], pair[pairs.ordered, 1]
    pair[pairs.ordered, 0], pair[pairs.ordered, 1] = i, j
    pairs.ordered += 1
    if distance[j, i] + duration[i] > 0:  # neither order is left, and the new arc closes a cycle that says so
        pairs.count = pairs.ordered
        return pairs.count
    for h in range(len(distance)):
        if distance[h, i] > _NO_PATH and distance[h, i] + duration[i] > distance[h, j]:
            _lengthen(distance[h], distance[j], distance[h, i] + duration[i])
    return k + 1
