"""The scatter search's inner loop: diversify or combine, improve by justification, and update."""

from __future__ import annotations

import numpy as np

from ..common.decoder import decode, reflect_order, sample_order
from ..common.jit import Array, State, function, inline, kernel, matrix, part, scalar, vector
from ..common.network import Network
from ..common.packing import copy
from ..common.rng import below
from .combine import busiest_window, cross, shift
from .reference import ReferenceSet, admit

PASSES_PER_CHILD = 3  # at most: decode, justify, and turn a new best schedule forward


class Scatter(State):
    """Two reference sets, one of the project and one of its mirror. Children of each enter the other."""

    forward: ReferenceSet = part(ReferenceSet)
    backward: ReferenceSet = part(ReferenceSet)
    usage: Array = matrix(np.float64)  # [direction, activity]: duration times share of the resources
    rng: Array = vector()
    radius: int = scalar()  # see `admit`
    fresh: int = scalar()  # how many more children come from diversification
    children: int = scalar()
    passes: int = scalar()
    gain: int = scalar()  # how often a child has replaced a longer member
    best: Array = vector()
    makespan: int = scalar()
    p: Array = vector()

    def __init__(self, net: Network, room: int, rng: Array) -> None:
        super().__init__(net.narrow)
        self.forward, self.backward = ReferenceSet(net, room), ReferenceSet(net.mirror, room)
        usage = net.duration * (net.demand / net.capacity).sum(axis=1)
        self.usage, self.rng = np.array([usage, usage[::-1]]), rng
        self.best, self.makespan = np.zeros(net.size, np.int64), 2**62


@kernel
def evolve(scatter: Scatter, passes: int, good_enough: int) -> None:
    """Make children until `passes` would be passed, or one has a makespan of `good_enough`."""
    while scatter.passes + PASSES_PER_CHILD <= passes and scatter.makespan > good_enough:
        scatter.children += 1
        direction = scatter.children & 1
        members = scatter.backward if direction else scatter.forward
        if scatter.fresh > 0 or members.count < 2:
            scatter.fresh -= 1
            sample_order(members.decoder, scatter.rng, 1 + below(scatter.rng, scatter.p[0]))
        else:
            _combine(scatter, members, direction)
        improve(scatter, direction)


@kernel
def offer(scatter: Scatter, direction: int) -> None:
    """Treat the list in that direction's decoder as a child."""
    improve(scatter, direction)


@inline
def _combine(scatter: Scatter, members: ReferenceSet, direction: int) -> None:
    rng, size, p = scatter.rng, members.decoder.net.size, scatter.p
    one, other = _pick_pair(members, rng, p)
    length = size * (p[1] + below(rng, p[2])) // 100
    busiest = below(rng, 100) < p[3]
    first = (
        busiest_window(members, one, length, scatter.usage[direction])
        if busiest
        else below(rng, size - length + 1)
    )
    cross(members, one, other, first, first + length, below(rng, 100) < (p[4] if busiest else p[5]))
    for _ in range(below(rng, p[6] + 1)):
        shift(members.decoder, rng, p[7])


@inline
def _pick_pair(members: ReferenceSet, rng: Array, p: Array) -> tuple[int, int]:
    """Subset generation: any two members, the first being the better of two draws."""
    one = below(rng, members.count)
    for _ in range(p[8]):
        rival = below(rng, members.count)
        one = rival if members.makespan[rival] < members.makespan[one] else one
    other = (one + 1 + below(rng, members.count - 1)) % members.count
    for _ in range(p[10]):
        rival = (one + 1 + below(rng, members.count - 1)) % members.count
        other = rival if members.makespan[rival] < members.makespan[other] else other
    return one, other


@function
def improve(scatter: Scatter, direction: int) -> None:
    """Decode the child, justify it the other way, and offer it to the set of that other direction."""
    own, opposite = (scatter.backward, scatter.forward) if direction else (scatter.forward, scatter.backward)
    decode(own.decoder)
    scatter.passes += 1
    if opposite.count >= opposite.size and own.decoder.makespan * 1000 > opposite.makespan[opposite.worst] * (
        1000 + scatter.p[9]
    ):
        return
    reflect_order(own.decoder, opposite.decoder)
    makespan = decode(opposite.decoder)
    scatter.passes += 1
    scatter.gain += admit(opposite, scatter.radius) > makespan
    if makespan < scatter.makespan:
        forward = scatter.forward.decoder
        if not direction:
            reflect_order(scatter.backward.decoder, forward)
            decode(forward)
            scatter.passes += 1
        scatter.makespan = forward.makespan
        copy(forward.start, scatter.best)
