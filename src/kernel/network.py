"""A project as arrays: all that the kernels ever see of it. There are no ids here."""

from __future__ import annotations

from functools import cached_property
from operator import mul
from typing import NamedTuple

import numpy as np

from .general.choices import Choices
from .general.modes import Modes
from .general.rules import Rules
from .jit import Array, Form, State, add_member, kernel, matrix, part, scalar, vector
from .packing import pack


class Links(NamedTuple):
    """Precedences: `target` starts no earlier than `lag` after `source` ends, and `source < target`."""

    source: Array
    target: Array
    lag: Array


class Network(State):
    """Activities numbered so that each comes after its predecessors.

    `mirror` is the same project with time reversed, in which activity j is number `size - 1 - j`.
    """

    size: int = scalar()
    duration: Array = vector()
    release: Array = vector()
    cooldown: Array = vector()  # the mirror image of a release: time that must pass between end and makespan
    capacity: Array = vector()
    demand: Array = matrix()  # [activity, resource]
    need: Array = matrix(words=True)  # demand, capacity and guard bits as `packing` describes them
    full: Array = vector(words=True)
    guard: Array = vector(words=True)
    free: Array = matrix(words=True)  # like `full`, for each change of supply
    first_before: Array = vector()  # j's predecessors are before[first_before[j] : first_before[j + 1]]
    before: Array = vector()
    lag_before: Array = vector()
    first_after: Array = vector()  # likewise its successors
    after: Array = vector()
    lag_after: Array = vector()
    head: Array = vector()  # the earliest start, resources aside
    tail: Array = vector()  # the longest path from an activity's start to the makespan
    ancestors: Array = matrix()  # the reachability matrix, a bit set per activity
    patience: Array = vector()  # how many steps of a profile one decoding may look at before it hurries
    rules: Rules = part(Rules)  # in the general form
    backward = False
    modes: Modes | None = None

    def __init__(
        self,
        duration: Array,
        release: Array,
        cooldown: Array,
        links: Links,
        capacity: Array,
        demand: Array,
        rules: Rules | None = None,
    ) -> None:
        need, full, guard = pack(capacity.tolist(), demand)
        form = Form.NARROW if len(full) == 1 else Form.PLAIN
        super().__init__(form if rules is None else form | Form.GENERAL)
        if rules is not None:
            self.rules = rules
        self.size = size = len(duration)
        self.duration, self.release, self.cooldown, self.links = duration, release, cooldown, links
        self.capacity, self.demand = capacity, demand
        self.need, self.full, self.guard, self.free = need, full, guard, full[None]
        self.first_before, self.before, self.lag_before = _group(size, links.target, links.source, links.lag)
        self.first_after, self.after, self.lag_after = _group(size, links.source, links.target, links.lag)
        self.head, self.tail = np.empty((2, size), np.int64)
        self.ancestors = np.zeros((size, (size + 63) // 64), np.int64)
        self.patience = np.array([2**61])
        self.critical_path: int = trace_paths(self)

    @cached_property
    def mirror(self) -> Network:
        last, (source, target, lag) = self.size - 1, self.links
        duration, release, cooldown, demand = (
            column[::-1].copy() for column in (self.duration, self.cooldown, self.release, self.demand)
        )
        links = Links(last - target, last - source, lag)
        mirror = Network(duration, release, cooldown, links, self.capacity, demand)
        mirror.patience = self.patience
        return mirror

    @cached_property
    def choices(self) -> Choices:
        return Choices(self.form, self.modes, self.capacity)

    @cached_property
    def first_bound(self) -> int:
        """The critical path, or the work of the busiest resource over its capacity."""
        if not len(self.capacity):
            return self.critical_path
        if self.modes is not None:
            return max(self.critical_path, self.modes.work_bound(self.capacity))
        resource = (self.duration.astype(float) @ self.demand / self.capacity).argmax()
        work = sum(map(mul, self.duration.tolist(), self.demand[:, resource].tolist()))  # may pass 64 bits
        return max(self.critical_path, -(-work // int(self.capacity[resource])))

    @cached_property
    def horizon(self) -> int:
        """No schedule from a generation scheme is longer."""
        waits = np.zeros(self.size, np.int64)
        np.maximum.at(waits, self.links.target, self.links.lag)
        return int(self.release.max() + (waits + self.duration).sum() + self.cooldown.max())

    @cached_property
    def size_with_waits(self) -> int:
        """The size if each release time, cooldown and lag were an activity of its own, as in the tree."""
        waits = (self.release, self.cooldown, self.links.lag)
        return self.size + sum(int(np.count_nonzero(wait)) for wait in waits)

    def among(self, activities: Array, release: Array) -> Network:
        """A network of some activities, in rising order, with the links between them."""
        number = np.full(self.size, -1)
        number[activities] = np.arange(len(activities))
        source, target = number[self.links.source], number[self.links.target]
        kept, demand = (source | target) >= 0, self.demand[activities]
        scarce = demand.sum(axis=0) > self.capacity if self.narrow else slice(None)  # so the form stays
        return Network(
            self.duration[activities],
            release,
            np.zeros_like(release),
            Links(source[kept], target[kept], self.links.lag[kept]),
            self.capacity[scarce],
            np.ascontiguousarray(demand[:, scarce]),
        )

    def finishes(self, schedule: Array) -> Array:
        return schedule + self.duration

    def makespan(self, schedule: Array) -> int:
        return int((self.finishes(schedule) + self.cooldown).max())

    def reflect(self, starts: Array) -> Array:
        """A schedule of this network as a schedule of its mirror."""
        return (self.makespan(starts) - starts - self.duration)[::-1].copy()


def _group(size: int, key: Array, other: Array, lag: Array) -> tuple[Array, Array, Array]:
    order = key.argsort(kind="stable")
    return key[order].searchsorted(np.arange(size + 1)), other[order], lag[order]


@kernel
def trace_paths(net: Network) -> int:
    """Fill in heads, tails and ancestors, and return the length of the critical path."""
    for j in range(net.size):
        net.head[j], net.tail[j] = net.release[j], net.duration[j] + net.cooldown[j]
        for word in range((j >> 6) + 1):
            net.ancestors[j, word] = 0
        for link in range(net.first_before[j], net.first_before[j + 1]):
            i = net.before[link]
            net.head[j] = max(net.head[j], net.head[i] + net.duration[i] + net.lag_before[link])
            for word in range((i >> 6) + 1):
                net.ancestors[j, word] |= net.ancestors[i, word]
            add_member(net.ancestors[j], i)
    length = 0
    for j in range(net.size - 1, -1, -1):
        for link in range(net.first_after[j], net.first_after[j + 1]):
            net.tail[j] = max(net.tail[j], net.duration[j] + net.lag_after[link] + net.tail[net.after[link]])
        length = max(length, net.head[j] + net.tail[j])
    return length
