"""A network in the search's terms: its variables, their first bounds, and the arcs between their views.

Starts come first. Where calendars make a finish more than a start plus a duration, finishes follow. Then each
pair that cannot overlap has a variable that is 1 if its first activity goes first (Schutt and others, 2013).
"""

from __future__ import annotations

import numpy as np

from ..kernel.general.calendars import NO_CALENDAR
from ..kernel.general.network import GeneralNetwork
from ..kernel.general.rules import grouped
from ..kernel.jit import LANES, Array
from ..kernel.network import Network
from .arcs import AFTER, ALWAYS, BEFORE, CALENDAR, CONDITION, LAG, SOURCE, STEP, TARGET
from .bounds import VIEW_SHIFT, is_clear, is_set

MOST_PAIRS = 8000


class Variables:
    def __init__(self, net: Network, deadline: int) -> None:
        self._net, self.ends = net, 0
        if not isinstance(net, GeneralNetwork):
            self.earliest, self.latest = net.head, deadline - net.tail
            return
        if net.problem.calendar.max() >= 0:
            self.ends = -(-net.size // LANES) * LANES
        starts, finishes = net.latest(deadline)
        self._pairs = _open_pairs(net, finishes)
        self.earliest = self._in_place(net.head, net.head_finish, np.zeros(len(self._pairs), np.int64))
        self.latest = self._in_place(starts, finishes, np.ones(len(self._pairs), np.int64))
        rows = np.concatenate([self._links(net), self._orders(), *(self._lengths(net) if self.ends else ())])
        self._rows = _with_twins(rows)
        self._simple = (self._rows[:, CALENDAR] < 0) & (self._rows[:, CONDITION] == ALWAYS)

    def values(self, starts: Array) -> Array:
        """Every variable's value in a schedule."""
        if not isinstance(self._net, GeneralNetwork):
            return starts
        firsts = starts[self._pairs[:, 0]] <= starts[self._pairs[:, 1]]
        return self._in_place(starts, self._net.finishes(starts) if self.ends else starts, firsts)

    def steps(self) -> tuple[Array, Array]:
        """The arcs that always add the same to a literal, by source view."""
        if self._net.general:
            rows = self._rows[self._simple]
            return grouped(rows[:, STEP].copy(), rows[:, SOURCE], 2 * len(self.latest))
        source, target, lag = self._net.links
        tails, heads = (
            np.concatenate([2 * source, 2 * target + 1]),
            np.concatenate([2 * target, 2 * source + 1]),
        )
        steps = (heads - tails << VIEW_SHIFT) + np.tile(self._net.duration[source] + lag, 2)
        return grouped(steps, tails, 2 * len(self.latest))

    def arcs(self) -> Array:
        """The other arcs."""
        return self._rows[~self._simple]

    def _in_place(self, starts: Array, finishes: Array, orders: Array) -> Array:
        padding = np.zeros(-len(starts) % LANES, np.int64)
        return np.concatenate([starts, padding, *((finishes, padding) if self.ends else ()), orders])

    def _between(self, source: Array, from_end: Array | int, target: Array, to_end: Array | int) -> Array:
        """Arcs that say that a point of each target is no earlier than one of its source."""
        rows = np.zeros((len(source), 8), np.int64)
        rows[:, SOURCE], rows[:, TARGET] = (
            2 * (source + from_end * self.ends),
            2 * (target + to_end * self.ends),
        )
        rows[:, CALENDAR] = NO_CALENDAR
        if not self.ends:
            rows[:, BEFORE], rows[:, AFTER] = (
                -from_end * self._net.duration[source],
                to_end * self._net.duration[target],
            )
        return rows

    def _links(self, net: GeneralNetwork) -> Array:
        source, target, from_end, to_end, lag, calendar = net.problem.arcs.T[:6]
        rows, lead = self._between(source, from_end, target, to_end), (lag < 0) & (calendar >= 0)
        rows[:, CALENDAR], rows[:, LAG] = calendar, lag + lead  # a lead reaches back to a period's start
        rows[:, AFTER] += lead
        return rows

    def _orders(self) -> Array:
        one, other = self._pairs.T
        rows = self._between(np.append(one, other), 1, np.append(other, one), 0)
        variables = np.arange(len(self.latest) - len(one), len(self.latest))
        rows[:, CONDITION] = np.append(is_set(variables), is_clear(variables))
        return rows

    def _lengths(self, net: GeneralNetwork) -> tuple[Array, Array]:
        """A finish is the duration after the start. And the start is no earlier than the first that ends so
        late."""
        every, pauses = np.arange(net.size), net.problem.calendar >= 0
        ahead, back = self._between(every, 0, every, 1), self._between(every, 1, every, 0)
        ahead[:, CALENDAR] = back[:, CALENDAR] = net.problem.calendar
        ahead[:, LAG], back[:, LAG] = net.duration, 2 * pauses - net.duration
        back[:, BEFORE] = back[:, AFTER] = pauses
        return ahead, back


def _open_pairs(net: GeneralNetwork, latest_finish: Array) -> Array:
    """Those whose windows overlap. Of too many, those in one cycle are kept: there they decide
    feasibility."""
    one, other = net.pairs.T
    pairs = net.pairs[(net.head[one] < latest_finish[other]) & (net.head[other] < latest_finish[one])]
    if len(pairs) > MOST_PAIRS:
        pairs = pairs[net.component[pairs[:, 0]] == net.component[pairs[:, 1]]]
    return pairs[:MOST_PAIRS]


def _with_twins(rows: Array) -> Array:
    twins = rows.take([TARGET, SOURCE, CONDITION, CALENDAR, LAG, AFTER, BEFORE, STEP], axis=1)
    twins[:, :2] ^= 1
    twins[:, CALENDAR] ^= twins[:, CALENDAR] >= 0
    rows = np.concatenate([rows, twins])
    source, target, _, _, lag, before, after, _ = rows.T
    rows[:, STEP] = (target - source << VIEW_SHIFT) + lag - before - after
    return rows
