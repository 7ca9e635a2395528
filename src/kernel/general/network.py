"""The network of a problem beyond the textbook one, and the choice between the two forms."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..jit import Array
from ..network import Links, Network
from ..packing import pack_free
from .calendars import NO_CALENDAR
from .pairs import MAX_SIZE, Pairs
from .paths import Paths
from .problem import Problem
from .rules import Rules

_NO_PAIRS = np.empty((0, 2), np.int64)


def as_textbook(problem: Problem) -> tuple[Network, Array] | None:
    """A plain network and its order, if every arc in effect goes from a finish to a start that is no
    earlier."""
    source, target, from_end, to_end, lag = problem.arcs.T[:5]
    lag = lag + (from_end - 1) * problem.duration[source] - to_end * problem.duration[target]
    if not problem.separable or (lag < 0).any() or not problem.affordable:
        return None
    order = Paths(Rules(problem)).order
    number, ordered = order.argsort(), problem.take(order)
    if (number[source] >= number[target]).any():
        return None
    links = Links(number[source], number[target], lag)
    return Network(
        ordered.duration, ordered.release, ordered.cooldown, links, problem.supply[0], ordered.demand
    ), order


class Timed:
    """A problem with its earliest times, and with the arcs that its resources force."""

    def __init__(self, problem: Problem) -> None:
        self.horizon, self.pairs, self.deduced = problem.horizon, _NO_PAIRS, 0
        self.paths = Paths(Rules(problem))
        self.possible = self.paths.trace(0, self.horizon) and problem.affordable
        if self.possible and problem.demand.size and problem.size <= MAX_SIZE:
            pairs = Pairs(self.paths.rules)
            self.pairs, self.deduced = pairs.open(), pairs.ordered
            if pairs.ordered:
                self.paths = Paths(Rules(replace(problem, arcs=np.concatenate([problem.arcs, pairs.arcs()]))))
                self.possible = self.paths.trace(0, self.horizon)

    def network(self) -> tuple[GeneralNetwork, Array]:
        """For a problem that is `possible`: its network, and which of its activities has each number
        there."""
        paths = self.paths
        order = np.lexsort((paths.finish, paths.start, paths.component))
        net = GeneralNetwork(Rules(paths.rules.problem.take(order)), paths.component[order], self.horizon)
        net.head[:], net.pairs = paths.start[order], order.argsort()[self.pairs]
        net.settle(paths.finish[order])
        return net, order


class GeneralNetwork(Network):
    """Its `links` only say which lists are worth trying. `rules` has what must hold.

    Activities are numbered by component, and within one by earliest start. `head` holds in every schedule.
    `tail` is a priority, and no bound. With modes, a schedule is the starts and then each activity's mode.
    """

    def __init__(self, rules: Rules, component: Array, horizon: int) -> None:
        problem = rules.problem
        source, target, _, to_end, lag = problem.arcs.T[:5]
        forward = (source < target) & ((component[source] < component[target]) | ((lag >= 0) & (to_end == 0)))
        links = Links(source[forward], target[forward], np.zeros(np.count_nonzero(forward), np.int64))
        capacity = problem.supply.max(axis=0)
        super().__init__(
            problem.duration, problem.release, problem.cooldown, links, capacity, problem.demand, rules
        )
        self.problem, self.component, self.horizon, self.pairs = problem, component, horizon, _NO_PAIRS
        self.size_with_waits, self.modes = problem.size, problem.modes
        if len(problem.supply) > 1:
            self.free = pack_free(capacity, problem.supply)

    def settle(self, finish: Array) -> None:
        """Work out what follows from the earliest starts in `head` and these earliest finishes."""
        self.head_finish, self.critical_path = finish, int((finish + self.cooldown).max())
        if latest := self.latest(self.first_bound):
            self.tail[:] = self.first_bound - latest[0]

    @cached_property
    def _mirrored(self) -> Rules:
        return Rules(self.problem.mirror())

    def latest(self, makespan: int) -> tuple[Array, Array] | None:
        """The latest starts and finishes, or None if they show that no schedule is so short.

        With modes they may show it though the earliest times do not.
        """
        paths = Paths(self._mirrored)
        if not paths.trace(-makespan, 0):
            return None
        starts, finishes = -paths.finish[::-1], -paths.start[::-1]
        return (
            (starts, finishes)
            if (starts >= self.head).all() and (finishes >= self.head_finish).all()
            else None
        )

    @cached_property
    def mirror(self) -> GeneralNetwork:
        """Its schedules begin at minus the makespan that is aimed for. Only decoders use it."""
        mirror = GeneralNetwork(self._mirrored, -self.component[::-1], self.horizon)
        mirror.backward, mirror.patience, mirror.tail[:] = True, self.patience, self.head_finish[::-1]
        mirror.head[:] = mirror.release if self.problem.anchored else (self.tail - self.duration)[::-1]
        return mirror

    def finishes(self, schedule: Array) -> Array:
        starts, duration = schedule[: self.size], self.duration
        if self.modes is not None:
            duration = self.modes.duration[self.modes.first[:-1] + schedule[self.size :]]
        calendars = np.where(duration > 0, self.problem.calendar, NO_CALENDAR)
        return self.problem.calendars.shift_all(calendars, starts, duration)
