"""A reference set: good schedules of one direction, kept apart by the distance of their extra relations."""

from __future__ import annotations

import numpy as np

from ..kernel.decoder import Decoder, sort_order
from ..kernel.jit import (
    GENERAL,
    LANES,
    Array,
    State,
    equal,
    function,
    has_member,
    inline,
    kernel,
    load,
    matrix,
    part,
    scalar,
    store,
    vector,
)
from ..kernel.network import Network
from .dive import Dive

_RELATIONS_PER_ACTIVITY = 16  # a schedule with more is compared by its earliest ones
_SCORE_PER_PERIOD = 64
_EXCESS_WEIGHT = 8
_CENTRE_WEIGHT = 2  # of the centre of the work in a score, beside the makespan
_CROWDED_OUT = 2**61  # the score of a member that goes next


class ReferenceSet(State):
    """The decoder holds the candidate. Members fill the first `count` of `size` places."""

    decoder: Decoder = part(Decoder)
    dive: Dive = part(Dive)
    weight: Array = vector(np.float64)  # of each activity's start in a score
    load: Array = vector(np.float64)  # per resource, in periods at full capacity
    size: int = scalar()
    count: int = scalar()
    worst: int = scalar()  # the member with the highest score
    score: Array = vector()
    makespan: Array = vector()
    relations: Array = vector()  # how many each member has
    distance: Array = matrix(np.int32)  # [member, member]
    order: Array = matrix(np.int16)  # [member, position], by start
    start: Array = matrix()  # [member, activity], and after the activities any modes
    work: Array = matrix(np.float64)  # [member, position]: the weight of the activities before it
    # [activity, member], so that one relation is looked up in 32 members at once. Only equality matters,
    # and a chance match of the low bits merely makes two schedules seem a little closer.
    starts: Array = matrix(np.int16)
    finishes: Array = matrix(np.int16)
    times: Array = matrix(np.int16)  # [position, member]: the starts in rising order

    by_finish: Array = vector()  # the candidate's activities
    parents: Array = vector()  # its relations, parents[k] -> children[k]
    children: Array = vector()
    shared: Array = vector(np.int16)  # how many of them each member has too

    def __init__(self, net: Network, room: int) -> None:
        super().__init__(net.form)
        self.decoder, lanes = Decoder(net), -(-room // LANES) * LANES
        self.dive, self.weight = Dive(self.decoder), np.empty(net.size)
        self.load = np.empty(len(net.capacity))
        self.score, self.makespan, self.relations = np.zeros((3, room), np.int64)
        self.distance = np.empty((room, room), np.int32)
        width = len(self.decoder.schedule)
        self.order, self.start = np.empty((room, net.size), np.int16), np.empty((room, width), np.int64)
        self.work = np.empty((room, net.size))
        self.starts, self.finishes = np.empty((2, width, lanes), np.int16)
        self.times = np.empty((net.size, lanes), np.int16)
        self.by_finish, self.shared = np.empty(net.size, np.int64), np.zeros(lanes, np.int16)
        most = min(_RELATIONS_PER_ACTIVITY * net.size, 2**15 - 1 - (width - net.size))
        self.parents, self.children = np.empty((2, most + 1), np.int64)
        weigh(self)

    def spread(self) -> float:
        """The mean distance between members, in thousandths of their mean number of relations."""
        count = self.count
        pairs, relations = count * (count - 1), self.relations[:count].sum()
        return 1000 * self.distance[:count, :count].sum() * count / max(1, pairs * relations)


@kernel
def weigh(members: ReferenceSet) -> None:
    """By each activity's work on the busiest resources. Without any, and in the wider model, all the same."""
    net, busiest, total = members.decoder.net, 0.0, 0.0
    for resource in range(0 if GENERAL else len(net.capacity)):
        members.load[resource] = 0.0
        for j in range(net.size):
            members.load[resource] += _work(net, j, resource)
        busiest = max(busiest, members.load[resource])
    for j in range(net.size):
        weight = 0.0
        for resource in range(len(net.capacity) if busiest else 0):
            share = members.load[resource] / busiest
            weight += _work(net, j, resource) * share * share * share * share
        members.weight[j], total = weight, total + weight
    for j in range(net.size):
        share = _CENTRE_WEIGHT * members.weight[j] / total if total else 0.5 / net.size
        members.weight[j] = _SCORE_PER_PERIOD * share


@inline
def _work(net: Network, j: int, resource: int) -> float:
    return net.demand[j, resource] / max(net.capacity[resource], 1) * net.duration[j]


@kernel
def resize(members: ReferenceSet, size: int) -> None:
    """Change the number of places, dropping the worst members if they no longer fit."""
    members.size = size = min(size, len(members.score))
    if members.count <= size:
        return
    kept, count = members.shared, 0
    for member in range(members.count):
        kept[count] = member
        count += _rank(members, member) < size
    members.count, members.worst = size, 0
    for place in range(size):
        _move(members, kept[place], place)
        for other in range(size):
            members.distance[place, other] = members.distance[kept[place], kept[other]]
        members.worst = place if members.score[place] > members.score[members.worst] else members.worst


@inline
def _rank(members: ReferenceSet, member: int) -> int:
    ahead = 0
    for other in range(members.count):
        ahead += members.score[other] < members.score[member] + (other < member)
    return ahead


@inline
def _move(members: ReferenceSet, member: int, place: int) -> None:
    size = members.decoder.net.size
    members.score[place], members.makespan[place] = members.score[member], members.makespan[member]
    members.relations[place] = members.relations[member]
    for j in range(len(members.starts) if GENERAL else size):
        members.start[place, j] = members.starts[j, place] = members.start[member, j]
    for j in range(size):
        members.order[place, j], members.work[place, j] = members.order[member, j], members.work[member, j]
        members.finishes[j, place] = members.finishes[j, member]
        members.times[j, place] = members.times[j, member]


@function
def admit(members: ReferenceSet, radius: int) -> bool:
    """Offer the candidate. True if it takes the place of a longer schedule.

    Two schedules are *close* if their distance is within `radius` thousandths of their mean number of
    relations. A candidate that is close to members must beat them all, and then stands in for them all,
    so no one region fills the set. Any other candidate takes a free place or the worst member's.
    """
    score, full = _score(members), members.count >= members.size
    if full and score > members.score[members.worst]:
        return False
    relations = _list_relations(members)
    _count_shared(members, relations)
    if GENERAL:  # each activity's mode counts as one more relation
        relations += members.decoder.placer.choices.size
    place, nearest = members.worst if full else members.count, 1 << 62
    for member in range(members.count):
        distance = _distance(members, member, relations)
        if _is_close(members, member, relations, radius):
            if score > members.score[member] or (distance == 0 and score == members.score[member]):
                return False
            if distance < nearest:
                place, nearest = member, distance
    gain = place < members.count and members.decoder.makespan < members.makespan[place]
    for member in range(members.count):
        members.distance[place, member] = members.distance[member, place] = _distance(
            members, member, relations
        )
        if _is_close(members, member, relations, radius):
            members.score[member] = _CROWDED_OUT
    _keep(members, place, score, relations)
    return gain


@inline
def _score(members: ReferenceSet) -> int:
    """The makespan plus weighted starts. Many schedules share a makespan; those that work early lead on."""
    decoder, total = members.decoder, 0.0
    for j in range(decoder.net.size):
        total += members.weight[j] * decoder.start[j]
    length = decoder.makespan
    if GENERAL and decoder.excess:  # after every feasible schedule, and by how near it is to one
        length += 2 * decoder.placer.horizon + _EXCESS_WEIGHT * decoder.excess
    return length * _SCORE_PER_PERIOD + int(total)


@inline
def _distance(members: ReferenceSet, member: int, relations: int) -> int:
    return relations + members.relations[member] - 2 * members.shared[member]


@inline
def _is_close(members: ReferenceSet, member: int, relations: int, radius: int) -> bool:
    return 2000 * _distance(members, member, relations) <= (relations + members.relations[member]) * radius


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
        if GENERAL:
            for j in range(members.decoder.net.size, len(members.starts)):
                shared = shared + equal(load(members.starts[j], first), members.decoder.schedule[j])
        store(members.shared, first, shared)


@inline
def _keep(members: ReferenceSet, place: int, score: int, relations: int) -> None:
    decoder = members.decoder
    members.count, members.distance[place, place] = max(members.count, place + 1), 0
    members.score[place], members.makespan[place], members.relations[place] = (
        score,
        decoder.makespan,
        relations,
    )
    for j in range(decoder.net.size):
        members.order[place, j], members.start[place, j] = decoder.order[j], decoder.start[j]
        members.starts[j, place], members.finishes[j, place] = decoder.start[j], decoder.finish[j]
    if GENERAL:
        for j in range(decoder.net.size, len(decoder.schedule)):
            members.start[place, j] = members.starts[j, place] = decoder.schedule[j]
    work = 0.0
    for position in range(decoder.net.size):
        members.work[place, position] = work
        members.times[position, place] = decoder.start[decoder.order[position]]
        work += members.weight[decoder.order[position]]
    worst = 0
    for member in range(members.count):
        worst = member if members.score[member] >= members.score[worst] else worst
    members.worst = worst
