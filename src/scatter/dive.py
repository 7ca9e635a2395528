"""The warm start: the tree cut down to one path, which is drawn at random and steered by the tree's bounds.

At each decision point it starts one maximal set of the candidates that fit together, and takes nothing back.
The set is filled by tail, which is the critical-path bound, and by how much of the remaining work on the
busiest resources an activity puts into the capacity that is still free.
"""

from __future__ import annotations

import numpy as np

from ..kernel.decoder import Decoder, sample_order, set_start
from ..kernel.jit import Array, State, function, inline, matrix, part, scalar, vector
from ..kernel.packing import copy, fits, give_back, take
from ..kernel.profile import ENDLESS
from ..kernel.rng import below

_CANDIDATES = 64  # only so many of the most urgent activities are looked at, so the cost stays linear
_MANY_FROM = 400  # activities; in so long a project, those that would fill a gap lie far down the list
_MOST_LOOKS = 2**22  # at a demand, in one dive that looks further
_SPAN = 16  # mean durations, or the critical path if that is shorter: the unit of the next two
_MOST_NOISE = 60  # per cent of the span that may be added to a tail
_MOST_PACKING = 200  # per cent of the span that filling the busiest resource may be worth


class Dive(State):
    """Leaves its schedule in the decoder. It takes no general network."""

    decoder: Decoder = part(Decoder)
    span: int = scalar()
    candidates: int = scalar()
    share: Array = matrix(np.float64)  # [activity, resource]: the part of the capacity that it takes
    work: Array = vector(np.float64)  # per resource, in periods at full capacity
    work_left: Array = vector(np.float64)
    idle: Array = vector(np.float64)  # the part of each resource that is free now
    price: Array = vector(np.float64)  # what taking all of it would be worth now
    free: Array = vector(words=True)
    urgency: Array = vector()
    waiting: Array = vector()  # for how many predecessors to start
    ready: Array = vector()
    running: Array = vector()
    count: int = scalar()  # of those running

    def __init__(self, decoder: Decoder) -> None:
        net = decoder.net
        super().__init__(net.form)
        self.decoder, self.free = decoder, net.full.copy()
        self.share = np.ascontiguousarray(net.demand / np.maximum(net.capacity, 1))
        self.span = min(net.critical_path, int(_SPAN * net.duration.mean()) + 1)
        affordable = _MOST_LOOKS // (net.size * max(1, len(net.capacity)))
        self.candidates = max(_CANDIDATES, affordable * (net.size >= _MANY_FROM))
        self.work = net.duration @ self.share
        self.work_left, self.idle, self.price = np.zeros((3, len(net.capacity)))
        self.urgency, self.waiting, self.ready, self.running = np.zeros((4, net.size), np.int64)


@function
def descend(dive: Dive, rng: Array) -> None:
    """Give every activity a start, which makes one schedule. The list ends up in the order of the starts."""
    decoder = dive.decoder
    _set_out(dive, rng)
    packing, time = dive.span * below(rng, _MOST_PACKING + 1), 0
    for position in range(decoder.net.size):
        while True:
            _set_prices(dive, packing)
            chosen = _choose(dive, position, time)
            if chosen >= 0:
                break
            time = _next_decision(dive, position, time)
        j = decoder.order[chosen]
        for later in range(chosen, position, -1):
            decoder.order[later] = decoder.order[later - 1]
        decoder.order[position] = j
        _start(dive, j, time)


@inline
def _set_out(dive: Dive, rng: Array) -> None:
    net, noise = dive.decoder.net, below(rng, _MOST_NOISE + 1)
    sample_order(dive.decoder, rng, 0)
    for j in range(net.size):
        dive.urgency[j] = 100 * net.tail[j] + dive.span * below(rng, 16 * noise + 1) // 16
        dive.waiting[j], dive.ready[j] = net.first_before[j + 1] - net.first_before[j], net.release[j]
    for resource in range(len(dive.work)):
        dive.work_left[resource], dive.idle[resource] = dive.work[resource], 1.0
    copy(net.full, dive.free)
    dive.count = dive.decoder.makespan = 0


@inline
def _set_prices(dive: Dive, packing: int) -> None:
    most = 1.0
    for resource in range(len(dive.work)):
        most = max(most, dive.work_left[resource])
    for resource in range(len(dive.work)):
        load = dive.work_left[resource] / most
        dive.price[resource] = packing * dive.idle[resource] * load * load * load * load


@inline
def _choose(dive: Dive, first: int, time: int) -> int:
    """The position of the best candidate that fits now, or -1 if the set is maximal."""
    net, chosen, best = dive.decoder.net, -1, 0.0
    for position in range(first, min(net.size, first + dive.candidates)):
        j = dive.decoder.order[position]
        if (dive.waiting[j] == 0) & (dive.ready[j] <= time) and fits(net.need[j], dive.free, net.guard):
            worth = 1.0 * dive.urgency[j]
            for resource in range(len(dive.price)):
                worth += dive.price[resource] * dive.share[j, resource]
            if chosen < 0 or worth > best:
                chosen, best = position, worth
    return chosen


@inline
def _start(dive: Dive, j: int, time: int) -> None:
    decoder, net = dive.decoder, dive.decoder.net
    decoder.makespan = max(decoder.makespan, set_start(decoder, j, time))
    for link in range(net.first_after[j], net.first_after[j + 1]):
        after = net.after[link]
        dive.waiting[after] -= 1
        dive.ready[after] = max(dive.ready[after], decoder.finish[j] + net.lag_after[link])
    if net.duration[j]:
        take(net.need[j], dive.free)
        dive.running[dive.count] = j
        dive.count += 1
        for resource in range(len(dive.work)):
            dive.idle[resource] -= dive.share[j, resource]
            dive.work_left[resource] -= dive.share[j, resource] * net.duration[j]


@inline
def _next_decision(dive: Dive, first: int, now: int) -> int:
    """Move on to the next end of an activity or of a wait, and free what has ended."""
    decoder, net, time = dive.decoder, dive.decoder.net, ENDLESS
    for k in range(dive.count):
        time = min(time, decoder.finish[dive.running[k]])
    for position in range(first, min(net.size, first + dive.candidates)):
        j = decoder.order[position]
        time = min(time, dive.ready[j] if (dive.waiting[j] == 0) & (dive.ready[j] > now) else ENDLESS)
    for k in range(dive.count - 1, -1, -1):
        j = dive.running[k]
        if decoder.finish[j] <= time:
            give_back(net.need[j], dive.free)
            for resource in range(len(dive.work)):
                dive.idle[resource] += dive.share[j, resource]
            dive.count -= 1
            dive.running[k] = dive.running[dive.count]
    return time
