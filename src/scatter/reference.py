"""A reference set: good schedules of one direction, kept apart by the distance of their extra relations."""

from __future__ import annotations

import numpy as np

from ..common.decoder import Decoder, sort_order
from ..common.jit import (
    LANES,
    Array,
    State,
    equal,
    function,
    has_member,
    inline,
    load,
    matrix,
    part,
    scalar,
    store,
    vector,
)
from ..common.network import Network

RELATIONS_PER_ACTIVITY = 16  # a schedule with more is compared by its earliest ones


class ReferenceSet(State):
    """The decoder holds the candidate. Members fill the first `count` of `size` places."""

    decoder: Decoder = part(Decoder)
    size: int = scalar()
    count: int = scalar()
    worst: int = scalar()  # the member with the longest makespan
    makespan: Array = vector()
    relations: Array = vector()  # how many each member has
    order: Array = matrix(np.int16)  # [member, position], by start
    start: Array = matrix()  # [member, activity]
    # [activity, member], so that one relation is looked up in 32 members at once. Only equality matters,
    # and a chance match of the low bits merely makes two schedules seem a little closer.
    starts: Array = matrix(np.int16)
    finishes: Array = matrix(np.int16)

    by_finish: Array = vector()  # the candidate's activities
    parents: Array = vector()  # its relations, parents[k] -> children[k]
    children: Array = vector()
    shared: Array = vector(np.int16)  # how many of them each member has too
    mode: int = scalar()

    def __init__(self, net: Network, room: int) -> None:
        super().__init__(net.narrow)
        self.decoder, lanes = Decoder(net), -(-room // LANES) * LANES
        self.makespan, self.relations = np.zeros((2, room), np.int64)
        self.order, self.start = np.empty((room, net.size), np.int16), np.empty((room, net.size), np.int64)
        self.starts, self.finishes = np.zeros((2, net.size, lanes), np.int16)
        self.by_finish, self.shared = np.empty(net.size, np.int64), np.zeros(lanes, np.int16)
        most = min(RELATIONS_PER_ACTIVITY * net.size, 2**15 - 1)
        self.parents, self.children = np.empty((2, most + 1), np.int64)


@function
def admit(members: ReferenceSet, radius: int) -> int:
    """Offer the candidate, and return the makespan of the member it replaces, or else 0.

    It is *close* to a member if their distance is within `radius` thousandths of its own number of
    relations. Then it may only take the place of that member, so no one region fills the set.
    """
    makespan, full = members.decoder.makespan, members.count >= members.size
    if full and makespan > members.makespan[members.worst]:
        return 0
    relations = _list_relations(members)
    _count_shared(members, relations)
    place, nearest, reach, best_close = -1, 1 << 62, relations * radius // 1000, 1 << 62
    for member in range(members.count):
        distance = relations + members.relations[member] - 2 * members.shared[member]
        if distance <= reach:
            best_close = min(best_close, members.makespan[member])
            if distance < nearest:
                place, nearest = member, distance
    if place < 0:
        place = members.worst if full else members.count
    elif makespan > (best_close if members.mode == 0 else members.makespan[place]):
        return 0
    replaced = members.makespan[place] if place < members.count else makespan
    _keep(members, place, relations)
    return replaced


@inline
def _list_relations(members: ReferenceSet) -> int:
    """Find the candidate's extra relations by merging its starts and its ends. Leaves its list by start."""
    decoder, net, by_finish = members.decoder, members.decoder.net, members.by_finish
    sort_order(decoder, decoder.finish, decoder.makespan)
    ending = 0
    for position in range(net.size):
        by_finish[ending] = decoder.order[position]
        ending += net.duration[decoder.order[position]] > 0
    sort_order(decoder, decoder.start, decoder.makespan)
    count = first = 0
    for position in range(net.size):
        j = decoder.order[position]
        while first < ending and decoder.finish[by_finish[first]] < decoder.start[j]:
            first += 1
        k = first if net.duration[j] else ending
        while k < ending and decoder.finish[by_finish[k]] == decoder.start[j]:
            members.parents[count], members.children[count] = by_finish[k], j
            count += not has_member(net.ancestors[j], by_finish[k])
            if count + 1 == len(members.parents):
                return count
            k += 1
    return count


@inline
def _count_shared(members: ReferenceSet, relations: int) -> None:
    for first in range(0, members.count, LANES):
        shared = load(members.shared, first) * 0
        for k in range(relations):
            ends = load(members.finishes[members.parents[k]], first)
            shared = shared + equal(ends, load(members.starts[members.children[k]], first))
        store(members.shared, first, shared)


@inline
def _keep(members: ReferenceSet, place: int, relations: int) -> None:
    decoder = members.decoder
    members.count = max(members.count, place + 1)
    members.makespan[place], members.relations[place] = decoder.makespan, relations
    for j in range(decoder.net.size):
        members.order[place, j], members.start[place, j] = decoder.order[j], decoder.start[j]
        members.starts[j, place], members.finishes[j, place] = decoder.start[j], decoder.finish[j]
    worst = 0
    for member in range(members.count):
        worst = member if members.makespan[member] >= members.makespan[worst] else worst
    members.worst = worst
