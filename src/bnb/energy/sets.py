"""The search for a heavy set of activities that can run together. What it rules out, it does in integers.

Activities are ranked by weight per size, where a size is a mix of the demands on all resources. Filling the
room that is left in that order, with a fraction of the last, bounds what a set can still gain (Dantzig).
"""

from __future__ import annotations

import numpy as np

from ...kernel.jit import (
    Array,
    Form,
    State,
    add_member,
    function,
    inline,
    lowest_bit,
    matrix,
    members,
    remove_member,
    scalar,
    vector,
)
from .relaxation import LEVELS, Relaxation

MAX_WEIGHT = 2**20  # a set weighs under 2**30 and a size is under 2**27, so their product fits
_MAX_RATE = 2**16
_FITTING_ROUNDS = 4


class Sets(State):
    """Bit sets are of ranks. An activity without weight has no rank."""

    demand: Array = matrix()  # [activity, resource]
    capacity: Array = vector()
    overlap: Array = matrix(np.uint8)
    weight: Array = vector()  # of each activity, from 0 to MAX_WEIGHT
    mix: Array = vector(np.float64)  # for each resource, the weight that a unit of it seems to stand for
    fitted: Array = vector(np.float64)  # what that makes of each activity
    rate: Array = vector()  # the mix in integers
    ranked: int = scalar()
    activity: Array = vector()  # of each rank
    value: Array = vector()  # its weight
    size: Array = vector()
    partners: Array = matrix()  # the ranks that can overlap it
    fitting: Array = matrix()  # [resource * (LEVELS + 1) + amount]: the ranks that need no more
    allowed: Array = matrix()  # the stack of the search
    free: Array = matrix()
    room: Array = vector()
    total: Array = vector()
    taken: Array = vector()
    heaviest: Array = vector()  # the activities of the set that was found
    count: int = scalar()  # how many, or 0
    steps: int = scalar()

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(Form.PLAIN)
        size, resources = relaxation.demand.shape
        words = size // 64 + 1
        self.demand, self.capacity = relaxation.demand, relaxation.capacity
        self.overlap = np.ascontiguousarray(relaxation.overlap, np.uint8)
        self.weight, self.activity, self.value, self.size, self.heaviest = np.zeros((5, size), np.int64)
        self.room, self.total, self.taken = np.zeros((3, size + 1), np.int64)
        self.mix, self.fitted = MAX_WEIGHT / self.capacity, np.zeros(size)
        self.rate, self.free = np.zeros(resources, np.int64), np.zeros((size + 1, resources), np.int64)
        self.partners, self.allowed = np.zeros((2, size + 1, words), np.int64)
        self.fitting = np.zeros((resources * (LEVELS + 1), words), np.int64)


@function
def rank(sets: Sets) -> None:
    """Prepare for searches under new weights."""
    _choose_rates(sets)
    _sort(sets)
    _tabulate(sets)
    sets.steps += sets.ranked * sets.ranked // 16


@function
def _choose_rates(sets: Sets) -> None:
    """Any rates are valid. The bound is best if sizes follow weights, so they are fitted by least squares."""
    resources, top = len(sets.capacity), 1.0
    for _ in range(_FITTING_ROUNDS):
        for j in range(len(sets.weight)):
            sets.fitted[j] = 0.0
            for r in range(resources):
                sets.fitted[j] += sets.mix[r] * sets.demand[j, r]
        for r in range(resources):
            wanted = got = 1.0
            for j in range(len(sets.weight)):
                wanted += sets.demand[j, r] * sets.weight[j]
                got += sets.demand[j, r] * sets.fitted[j]
            sets.mix[r] = min(max(sets.mix[r] * wanted / got, 1.0), MAX_WEIGHT)
    for r in range(resources):
        top = max(top, sets.mix[r])
    sets.room[0] = 0
    for r in range(resources):
        sets.rate[r], sets.free[0, r] = int(sets.mix[r] / top * _MAX_RATE), sets.capacity[r]
        sets.room[0] += sets.rate[r] * sets.capacity[r]


@function
def _sort(sets: Sets) -> None:
    activity, value, size = sets.activity, sets.value, sets.size
    sets.ranked = 0
    for j in range(len(sets.weight)):
        weight, own, k = sets.weight[j], 0, sets.ranked
        if not weight:
            continue
        for r in range(len(sets.capacity)):
            own += sets.rate[r] * sets.demand[j, r]
        while k and weight * size[k - 1] > value[k - 1] * own:
            activity[k], value[k], size[k] = activity[k - 1], value[k - 1], size[k - 1]
            k -= 1
        activity[k], value[k], size[k] = j, weight, own
        sets.ranked += 1


@function
def _tabulate(sets: Sets) -> None:
    words = len(sets.allowed[0])
    for k in range(sets.ranked):
        overlap = sets.overlap[sets.activity[k]]
        for word in range(words):
            bits = 0
            for other in range(64 * word, min(64 * word + 64, sets.ranked)):
                bits |= overlap[sets.activity[other]] << (other & 63)
            sets.partners[k, word] = bits
    for r in range(len(sets.capacity)):
        none = r * (LEVELS + 1)
        for row in range(none, none + sets.capacity[r] + 1):
            for word in range(words):
                sets.fitting[row, word] = 0
        for k in range(sets.ranked):
            add_member(sets.fitting[none + sets.demand[sets.activity[k], r]], k)
        for row in range(none, none + sets.capacity[r]):
            for word in range(words):
                sets.fitting[row + 1, word] |= sets.fitting[row, word]


@function
def search(sets: Sets, leader: int, scale: int, steps: int) -> bool:
    """Look for the heaviest set above `scale` that holds the rank `leader`, and else ranks in `allowed[0]`.

    Returns whether it got to the end within `steps`.
    """
    limit, depth, k = sets.steps + steps, 0, leader
    sets.count = 0
    while sets.steps < limit:
        sets.steps += 1
        _take(sets, depth, k)
        depth += 1
        if sets.total[depth] > scale:
            scale, sets.count = sets.total[depth], depth
            for level in range(depth):
                sets.heaviest[level] = sets.activity[sets.taken[level]]
        while not _can_gain(sets, depth, scale + 1 - sets.total[depth]):
            depth -= 1
            if not depth:
                return True
        k = _first(sets.allowed[depth])
        remove_member(sets.allowed[depth], k)
    return False


@inline
def _take(sets: Sets, depth: int, k: int) -> None:
    sets.taken[depth] = k
    sets.total[depth + 1] = sets.total[depth] + sets.value[k]
    sets.room[depth + 1] = sets.room[depth] - sets.size[k]
    demand, free = sets.demand[sets.activity[k]], sets.free[depth + 1]
    for r in range(len(free)):
        free[r] = sets.free[depth, r] - demand[r]
    for word in range(len(sets.allowed[0])):
        bits = sets.allowed[depth, word] & sets.partners[k, word]
        for r in range(len(free)):
            bits &= sets.fitting[r * (LEVELS + 1) + free[r], word]
        sets.allowed[depth + 1, word] = bits


@inline
def _can_gain(sets: Sets, depth: int, wanted: int) -> bool:
    room = sets.room[depth]
    for k in members(sets.allowed[depth]):
        if sets.value[k] * room < wanted * sets.size[k]:  # and those that follow are worth no more
            return False
        room, wanted = room - sets.size[k], wanted - sets.value[k]
        if wanted <= 0:
            return True
    return False


@inline
def _first(ranks: Array) -> int:
    word = 0
    while not ranks[word]:
        word += 1
    return 64 * word + lowest_bit(ranks[word])
