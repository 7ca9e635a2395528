"""The scatter search's inner loop: diversify or combine, improve by justification, and update the sets."""

from __future__ import annotations

from ..kernel.decoder import decode, reflect_order, sample_order
from ..kernel.jit import GENERAL, Array, State, function, inline, kernel, part, scalar, vector
from ..kernel.network import Network
from ..kernel.packing import copy
from ..kernel.profile import ENDLESS
from ..kernel.rng import below
from .combine import combine
from .dive import descend
from .heads import inherit, repeats
from .reference import ReferenceSet, admit

PASSES_PER_CHILD = 3  # at most: decode, justify, and turn a new best schedule forward
_MOST_NOISE = 200  # see `sample_order`; first members that are varied beat first members that are good
_SLACK = 64  # a child is given up if it passes the longest member by more than one part in so many
NOTHING = -1


class Scatter(State):
    """Two reference sets, one of the project and one of its mirror. Justifying a child moves it across."""

    forward: ReferenceSet = part(ReferenceSet)
    backward: ReferenceSet = part(ReferenceSet)
    one_way: int = scalar()  # keep the forward set only, to measure what the second direction earns
    dives: int = scalar()  # diversify by the warm start rather than by random lists
    rng: Array = vector()
    radius: int = scalar()  # see `admit`
    fresh: int = scalar()  # how many more children come from diversification
    children: int = scalar()
    placements: int = scalar()
    gains: int = scalar()  # how often a child has replaced a longer member
    best: Array = vector()
    makespan: int = scalar()

    def __init__(self, net: Network, room: int, rng: Array) -> None:
        super().__init__(net.form)
        self.forward, self.backward, self.rng = ReferenceSet(net, room), ReferenceSet(net.mirror, room), rng
        self.best, self.makespan = self.forward.decoder.schedule.copy(), 2**62

    @property
    def passes(self) -> int:
        return self.placements // self.forward.decoder.net.size


@kernel
def evolve(scatter: Scatter, placements: int, most: int, good_enough: int, suggested: int) -> None:
    """Make children while `placements` allows, or until one has a makespan of `good_enough`. Retries may go
    on until `most`.

    If `suggested` is a direction, 0 or 1, the first child is the list already in that side's decoder.
    """
    child = PASSES_PER_CHILD * scatter.forward.decoder.net.size
    while scatter.placements + child <= placements and scatter.makespan > good_enough:
        direction, suggested, step = suggested, NOTHING, 0
        if direction == NOTHING:
            direction = 0 if scatter.one_way else scatter.children & 1
            step = _breed(scatter, direction)
            scatter.children += 1
        _improve(scatter, direction ^ step, step, most)


@inline
def _breed(scatter: Scatter, direction: int) -> int:
    """Make a child's list, and return the passes that it took. A dive's list is for the other direction."""
    members, other = _sides(scatter, direction)
    if scatter.fresh <= 0 and members.count >= 2:
        combine(members, scatter.children >> 1, scatter.rng)
        members.decoder.limit = _hopeless(members)
        return 0
    scatter.fresh -= 1
    if GENERAL or not scatter.dives:
        sample_order(members.decoder, scatter.rng, 1 + below(scatter.rng, _MOST_NOISE))
        return 0
    descend(members.dive, scatter.rng)
    scatter.placements += scatter.forward.decoder.net.size
    reflect_order(members.decoder, other.decoder)
    return 1


@inline
def _hopeless(members: ReferenceSet) -> int:
    """A makespan from which justifying seldom brings a child back among the members."""
    longest = 0
    for member in range(members.count):
        longest = max(longest, members.makespan[member])
    return longest + longest // _SLACK + 1


@inline
def _sides(scatter: Scatter, direction: int) -> tuple[ReferenceSet, ReferenceSet]:
    return (scatter.backward, scatter.forward) if direction else (scatter.forward, scatter.backward)


@function
def _improve(scatter: Scatter, direction: int, first_step: int, most: int) -> None:
    """Decode the child and justify it, offering each schedule to the set of its direction."""
    size = scatter.forward.decoder.net.size
    for step in range(first_step, PASSES_PER_CHILD):
        members, other = _sides(scatter, direction)
        donor = 0 if GENERAL else inherit(members)
        kept, spare = members.decoder.kept, (most - scatter.placements) // size
        makespan = decode(members.decoder, spare - (PASSES_PER_CHILD - 1 - step))
        scatter.placements += members.decoder.placements
        if makespan == ENDLESS or (kept and not step and repeats(members, donor)):
            return
        if GENERAL and members.decoder.excess:
            makespan = 2**62
        if not (direction and scatter.one_way):
            scatter.gains += admit(members, scatter.radius)
        if not direction and makespan < scatter.makespan:
            scatter.makespan = makespan
            copy(members.decoder.schedule, scatter.best)
        if step and not (direction and (makespan < scatter.makespan or scatter.one_way)):
            return
        reflect_order(members.decoder, other.decoder)
        direction = 1 - direction
