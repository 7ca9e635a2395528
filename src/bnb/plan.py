"""A network as the tree sees it: plain precedences between activities that take time.

A release time, lag or cooldown becomes a *wait*, an activity that uses no resource, which leaves the
tree's theory unchanged. Milestones go, and their predecessors become those of their successors.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import (
    Array,
    Form,
    State,
    add_member,
    has_member,
    inline,
    kernel,
    matrix,
    part,
    scalar,
    vector,
)
from ..kernel.network import Links, Network


class Plan(State):
    """Activities are numbered by falling tail. That is the branching order, and a topological one."""

    net: Network = part(Network)  # with the waits, and still with the milestones
    size: int = scalar()
    origin: Array = vector()  # an activity's number in `net`
    number: Array = vector()  # the inverse, with -1 for a milestone
    duration: Array = vector()
    tail: Array = vector()
    need: Array = matrix(words=True)
    fields: Array = matrix(words=True)  # the packed fields of the resources that an activity uses
    everything: Array = vector(words=True)
    before: Array = matrix(words=True)  # direct predecessors, by number in `net`
    after: Array = matrix(words=True)  # direct successors, likewise
    times: Array = vector()  # a schedule of `net` on its way in or out

    def __init__(self, source: Network) -> None:
        net, self.place = _with_waits(source)
        origin = (-net.tail).argsort(kind="stable")
        origin = origin[net.duration[origin] > 0]
        words = max(1, (len(origin) + 63) // 64)
        super().__init__(net.form if words == 1 else Form.PLAIN)
        self.net, self.size, self.origin = net, len(origin), origin
        self.number = np.full(net.size, -1, np.int64)
        self.number[origin] = np.arange(len(origin))
        self.duration, self.tail, self.need = net.duration[origin], net.tail[origin], net.need[origin]
        self.fields = np.zeros_like(self.need)
        self.everything = np.zeros(words, np.int64)
        self.before, self.after = np.zeros((2, net.size, words), np.int64)
        self.times = np.empty(net.size, np.int64)
        _link(self)

    def finishes(self, starts: Array) -> Array:
        """The finish times in a schedule of the source network, with each wait as early as it can be."""
        self.times[:] = -1
        self.times[self.place] = starts
        _fill_times(self)
        return self.times[self.origin] + self.duration

    def starts(self, finishes: Array) -> Array:
        """The inverse of `finishes`."""
        self.times[:] = -1
        self.times[self.origin] = finishes - self.duration
        _fill_times(self)
        return self.times[self.place]


def _with_waits(net: Network) -> tuple[Network, Array]:
    """The network with waits in place of times, and where its own activities are in it."""
    own = np.arange(net.size)
    if net.size_with_waits == net.size:
        return net, own
    source, target, lag = net.links
    released, cooled, lagged = np.flatnonzero(net.release), np.flatnonzero(net.cooldown), lag > 0
    duration = np.concatenate([net.duration, net.release[released], net.cooldown[cooled], lag[lagged]])
    rank = np.concatenate([2 * own, 2 * released - 1, 2 * cooled + 1, 2 * source[lagged] + 1])
    order = rank.argsort(kind="stable")
    place = order.argsort()
    _, opening, closing, between = np.split(
        np.arange(len(rank)), np.cumsum([net.size, len(released), len(cooled)])
    )
    sources = place[np.concatenate([source[~lagged], opening, cooled, source[lagged], between])]
    targets = place[np.concatenate([target[~lagged], released, closing, between, target[lagged]])]
    demand = np.zeros((len(rank), len(net.capacity)), np.int64)
    demand[place[own]] = net.demand
    none = np.zeros(len(rank), np.int64)
    links = Links(sources, targets, np.zeros_like(sources))
    return Network(duration[order], none, none, links, net.capacity, demand), place[own]


@kernel
def _link(plan: Plan) -> None:
    net = plan.net
    for k in range(net.size):
        for link in range(net.first_before[k], net.first_before[k + 1]):
            _join(plan, plan.before, k, net.before[link])
    for k in range(net.size - 1, -1, -1):
        for link in range(net.first_after[k], net.first_after[k + 1]):
            _join(plan, plan.after, k, net.after[link])
    for j in range(plan.size):
        add_member(plan.everything, j)
        for word in range(len(net.guard)):
            guards, low = net.guard[word], 1
            while guards:
                guard = guards & -guards
                if plan.need[j, word] & guard - low:
                    plan.fields[j, word] |= guard - low
                guards, low = guards - guard, guard << 1


@inline
def _join(plan: Plan, sets: Array, k: int, neighbour: int) -> None:
    if plan.number[neighbour] >= 0:
        add_member(sets[k], plan.number[neighbour])
    else:
        for word in range(len(plan.everything)):
            sets[k, word] |= sets[neighbour, word]


@kernel
def _fill_times(plan: Plan) -> None:
    net = plan.net
    for k in range(net.size):
        if plan.times[k] < 0:
            plan.times[k] = 0
            for link in range(net.first_before[k], net.first_before[k + 1]):
                i = net.before[link]
                plan.times[k] = max(plan.times[k], plan.times[i] + net.duration[i])


@inline
def can_overlap(plan: Plan, i: int, j: int) -> bool:
    """Whether two different activities can run at the same time."""
    net, first, second = plan.net, plan.origin[i], plan.origin[j]
    if has_member(net.ancestors[max(first, second)], min(first, second)):
        return False
    word = 0
    while word < len(net.guard) and (
        (net.full[word] - plan.need[i, word] - plan.need[j, word]) & net.guard[word] == net.guard[word]
    ):
        word += 1
    return word == len(net.guard)
