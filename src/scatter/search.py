"""The scatter search's inner loop: diversify or combine, improve by justification, and update the sets."""

from __future__ import annotations

import numpy as np

from ..kernel.decoder import decode, reflect_order, sample_order
from ..kernel.jit import GENERAL, Array, State, function, kernel, part, scalar, vector
from ..kernel.network import Network
from ..kernel.packing import copy
from ..kernel.rng import below
from .combine import combine
from .reference import ReferenceSet, admit

PASSES_PER_CHILD = 3  # at most: decode, justify, and turn a new best schedule forward
_MOST_NOISE = 200  # see `sample_order`; first members that are varied beat first members that are good
NOTHING = -1


class Scatter(State):
    """Two reference sets, one of the project and one of its mirror. Justifying a child moves it across."""

    forward: ReferenceSet = part(ReferenceSet)
    backward: ReferenceSet = part(ReferenceSet)
    one_way: int = scalar()  # keep the forward set only, to measure what the second direction earns
    rng: Array = vector()
    radius: int = scalar()  # see `admit`
    fresh: int = scalar()  # how many more children come from diversification
    children: int = scalar()
    passes: int = scalar()
    gains: int = scalar()  # how often a child has replaced a longer member
    best: Array = vector()
    makespan: int = scalar()

    def __init__(self, net: Network, room: int, rng: Array) -> None:
        super().__init__(net.form)
        self.forward, self.backward, self.rng = ReferenceSet(net, room), ReferenceSet(net.mirror, room), rng
        self.best, self.makespan = np.zeros(net.size, np.int64), 2**62


@kernel
def evolve(scatter: Scatter, passes: int, most: int, good_enough: int, suggested: int) -> None:
    """Make children while `passes` allows, or until one has a makespan of `good_enough`. Retries may go on
    until `most`.

    If `suggested` is a direction, 0 or 1, the first child is the list already in that side's decoder.
    """
    while scatter.passes + PASSES_PER_CHILD <= passes and scatter.makespan > good_enough:
        direction, suggested = suggested, NOTHING
        if direction == NOTHING:
            direction = 0 if scatter.one_way else scatter.children & 1
            members = scatter.backward if direction else scatter.forward
            if scatter.fresh > 0 or members.count < 2:
                scatter.fresh -= 1
                sample_order(members.decoder, scatter.rng, 1 + below(scatter.rng, _MOST_NOISE))
            else:
                combine(members, scatter.children >> 1, scatter.rng)
            scatter.children += 1
        _improve(scatter, direction, most)


@function
def _improve(scatter: Scatter, direction: int, most: int) -> None:
    """Decode the child and justify it, offering each schedule to the set of its direction."""
    for step in range(PASSES_PER_CHILD):
        members, other = (
            (scatter.backward, scatter.forward) if direction else (scatter.forward, scatter.backward)
        )
        makespan = decode(members.decoder, most - scatter.passes - (PASSES_PER_CHILD - 1 - step))
        scatter.passes += members.decoder.passes
        if GENERAL and members.decoder.excess:
            makespan = 2**62
        if not (direction and scatter.one_way):
            scatter.gains += admit(members, scatter.radius)
        if not direction and makespan < scatter.makespan:
            scatter.makespan = makespan
            copy(members.decoder.start, scatter.best)
        if step and not (direction and (makespan < scatter.makespan or scatter.one_way)):
            return
        reflect_order(members.decoder, other.decoder)
        direction = 1 - direction
