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
_MAX_RATE = 2**24  # the size of a whole resource
_LEAST_MIX = 0.005  # counts as none, but can grow again
_STEPS_PER_ROUND, _MOST_ROUNDS = 256, 64  # of adjusting the mix
_STRIDE = 0.4  # of the first round


class Sets(State):
    """Bit sets are of ranks, which only the candidates of one search have."""

    demand: Array = matrix()  # [activity, resource]
    capacity: Array = vector()
    overlap: Array = matrix(np.uint8)
    weight: Array = vector()  # of each activity, from 0 to MAX_WEIGHT
    mix: Array = vector(np.float64)  # how much each resource counts in a size; at most 1
    used: Array = vector(np.float64)  # of each resource, when the room is filled in order
    rate: Array = vector()  # the mix in integers
    ranked: int = scalar()  # the number of candidates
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
    heaviest: Array = vector()  # the activities of the set that was found, the leader first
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
        self.mix, self.used = np.ones((2, resources))
        self.rate, self.free = np.zeros(resources, np.int64), np.zeros((size + 1, resources), np.int64)
        self.partners, self.allowed = np.zeros((2, size + 1, words), np.int64)
        self.fitting = np.zeros((resources * (LEVELS + 1), words), np.int64)


@inline
def offer(sets: Sets, j: int) -> None:
    """Make an activity that has weight, and can overlap the leader, a candidate for the next search."""
    sets.activity[sets.ranked] = j
    sets.ranked += 1


@function
def _rank(sets: Sets, rounds: int) -> None:
    _sort(sets)
    for done in range(rounds):
        _adjust_mix(sets, _STRIDE / (1 + done / 2))
        _sort(sets)
    _tabulate(sets)
    sets.steps += sets.ranked * (sets.ranked // 12 + rounds + 2)


@function
def _adjust_mix(sets: Sets, stride: float) -> None:
    """Any mix is valid. The bound is tighter if a resource that the filling overloads counts more."""
    room, top = sets.room[0], 0.0
    for r in range(len(sets.used)):
        sets.used[r] = 0.0
    for k in range(sets.ranked):
        part = 1.0 if sets.size[k] <= room else room / sets.size[k]
        for r in range(len(sets.used)):
            sets.used[r] += part * sets.demand[sets.activity[k], r]
        room -= sets.size[k]
        if room < 0:
            break
    for r in range(len(sets.used)):
        sets.mix[r] *= 1 + stride * min(max((sets.used[r] - sets.free[0, r]) / sets.capacity[r], -0.5), 0.5)
        top = max(top, sets.mix[r])
    for r in range(len(sets.used)):
        sets.mix[r] = max(sets.mix[r] / top, _LEAST_MIX)


@function
def _sort(sets: Sets) -> None:
    activity, value, size = sets.activity, sets.value, sets.size
    sets.room[0] = 0
    for r in range(len(sets.rate)):
        sets.rate[r] = int((sets.mix[r] - _LEAST_MIX) * _MAX_RATE) // sets.capacity[r]
        sets.room[0] += sets.rate[r] * sets.free[0, r]
    for end in range(sets.ranked):
        j, own, k = activity[end], 0, end
        for r in range(len(sets.rate)):
            own += sets.rate[r] * sets.demand[j, r]
        while k and sets.weight[j] * size[k - 1] > value[k - 1] * own:
            activity[k], value[k], size[k] = activity[k - 1], value[k - 1], size[k - 1]
            k -= 1
        activity[k], value[k], size[k] = j, sets.weight[j], own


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
    """Look for the heaviest set above `scale` that is made of the activity `leader` and of candidates.

    Returns whether it got to the end within `steps`.
    """
    for r in range(len(sets.capacity)):
        sets.free[0, r] = sets.capacity[r] - sets.demand[leader, r]
    _rank(sets, min(steps // _STEPS_PER_ROUND, _MOST_ROUNDS))
    for word in range(len(sets.allowed[0])):
        sets.allowed[0, word] = _that_fit(sets, sets.free[0], word)
    sets.heaviest[0], sets.total[0], sets.count, depth = leader, sets.weight[leader], 0, 0
    for _ in range(steps):
        sets.steps += 1
        if sets.total[depth] > scale:
            scale, sets.count = sets.total[depth], depth + 1
            for level in range(depth):
                sets.heaviest[level + 1] = sets.activity[sets.taken[level]]
        while not _can_gain(sets, depth, scale + 1 - sets.total[depth]):
            if not depth:
                return True
            depth -= 1
        _take(sets, depth, _first(sets.allowed[depth]))
        depth += 1
    return False


@inline
def _take(sets: Sets, depth: int, k: int) -> None:
    remove_member(sets.allowed[depth], k)
    sets.taken[depth] = k
    sets.total[depth + 1] = sets.total[depth] + sets.value[k]
    sets.room[depth + 1] = sets.room[depth] - sets.size[k]
    demand, free = sets.demand[sets.activity[k]], sets.free[depth + 1]
    for r in range(len(free)):
        free[r] = sets.free[depth, r] - demand[r]
    for word in range(len(sets.allowed[0])):
        others = sets.allowed[depth, word] & sets.partners[k, word]
        sets.allowed[depth + 1, word] = others & _that_fit(sets, free, word)


@inline
def _that_fit(sets: Sets, free: Array, word: int) -> int:
    bits = -1
    for r in range(len(free)):
        bits &= sets.fitting[r * (LEVELS + 1) + free[r], word]
    return bits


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
