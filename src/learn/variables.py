"""A network in the search's terms: its variables, their first bounds, and the arcs between their views.

Starts come first. Where calendars or modes make a finish more than a start plus a duration, finishes
follow, and the variables of any modes. Then each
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
from .bounds import MAX_VARIABLES, VIEW_SHIFT, at_least_all, at_most_all
from .channels import Channels

MOST_PAIRS = 8000
MOST_PAIRED = 200  # activities of a plain network


class Variables:
    def __init__(self, net: Network, deadline: int, pairs: bool) -> None:
        self._net, self.ends, self.hopeless = net, 0, False
        self.channels: Channels | None = None
        earliest, latest = (net.head, net.head + net.duration), (deadline - net.tail,) * 2
        lowest = highest = np.zeros(0, np.int64)
        if isinstance(net, GeneralNetwork):
            if net.modes is not None or net.problem.calendar.max() >= 0:
                self.ends = -(-net.size // LANES) * LANES
            earliest, found = (net.head, net.head_finish), net.latest(deadline)
            self.hopeless, latest = not found, found or earliest
            self._pairs, links = _open_pairs(net, latest[1]), [self._links(net)]
            if net.modes is not None:
                self.channels = Channels(net, net.modes, deadline, self.ends)
                lowest, highest = self.channels.lowest(), self.channels.highest()
            links += self._lengths(net) if self.ends else ()
        else:
            self._pairs, links = _clashing_pairs(net, deadline, pairs), [self._precedences(net)]
        orders = np.ones(len(self._pairs), np.int64)
        self.earliest = self._in_place(*earliest, lowest, 0 * orders)
        self.latest = self._in_place(*latest, highest, orders)
        rows = np.concatenate([*links, self._orders()])
        self._rows = _with_twins(rows)
        self._simple = (self._rows[:, CALENDAR] < 0) & (self._rows[:, CONDITION] == ALWAYS)

    def values(self, starts: Array) -> Array:
        """Every variable's value in a schedule."""
        firsts = starts[self._pairs[:, 0]] <= starts[self._pairs[:, 1]]
        size, finishes = self._net.size, self._net.finishes(starts) if self.ends else starts
        modes = starts[size:] if self.channels is None else self.channels.values(starts[size:])
        return self._in_place(starts[:size], finishes, modes, firsts)

    def owners(self) -> Array:
        """For each variable, the two activities that it is about: the same one twice, but for an order."""
        each = np.arange(self._net.size)
        modes = each[:0] if self.channels is None else self.channels.owners()
        return np.column_stack([self._in_place(each, each, modes, column) for column in self._pairs.T])

    def steps(self) -> tuple[Array, Array]:
        """The arcs that always add the same to a literal, by source view."""
        rows = self._rows[self._simple]
        return grouped(rows[:, STEP].copy(), rows[:, SOURCE], 2 * len(self.latest))

    def arcs(self) -> Array:
        """The other arcs."""
        return self._rows[~self._simple]

    def _in_place(self, starts: Array, finishes: Array, modes: Array, orders: Array) -> Array:
        padding = np.zeros(-len(starts) % LANES, np.int64)
        return np.concatenate([starts, padding, *((finishes, padding) if self.ends else ()), modes, orders])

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

    def _precedences(self, net: Network) -> Array:
        rows = self._between(net.links.source, 1, net.links.target, 0)
        rows[:, LAG] = net.links.lag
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
        rows[:, CONDITION] = np.append(at_least_all(variables, 1), at_most_all(variables, 0))
        return rows

    def _lengths(self, net: GeneralNetwork) -> tuple[Array, Array]:
        """A finish is the duration after the start. And the start is no earlier than the first that ends so
        late."""
        channels = self.channels
        owner, duration = (
            (np.arange(net.size), net.duration)
            if channels is None
            else (channels.modes.owner, channels.modes.duration)
        )
        calendar = np.where(duration > 0, net.problem.calendar[owner], NO_CALENDAR)
        ahead, back = self._between(owner, 0, owner, 1), self._between(owner, 1, owner, 0)
        ahead[:, CALENDAR] = back[:, CALENDAR] = calendar
        ahead[:, LAG], back[:, LAG] = duration, 2 * (calendar >= 0) - duration
        back[:, BEFORE] = back[:, AFTER] = calendar >= 0
        if channels is None:
            return ahead, back
        # Each also holds for the longer modes, or the shorter; but a milestone may lie in a break.
        apart = (calendar >= 0) & (net.duration[owner] == 0)
        ahead[:, CONDITION] = np.where(duration > net.duration[owner], channels.index_from(), ALWAYS)
        back[:, CONDITION] = np.where(duration < net.problem.longest[owner], channels.index_up_to(), ALWAYS)
        back[apart, CONDITION] = at_least_all(channels.flags[apart], 1)
        new = np.append(True, (np.diff(owner) != 0) | (np.diff(duration) != 0))
        return ahead[new], back[np.roll(new, -1) | apart]


def _clashing_pairs(net: Network, deadline: int, wanted: bool) -> Array:
    """Of a plain network: those that no path orders and whose windows overlap, unless they are too many."""
    if not wanted or net.size > MOST_PAIRED:
        return np.empty((0, 2), np.int64)
    used = np.where(net.duration[:, None] > 0, net.demand, 0)
    clash = (used[:, None] + used > net.capacity).any(axis=2)
    ordered = np.unpackbits(net.ancestors.view(np.uint8), axis=1, count=net.size, bitorder="little")
    early = net.head[:, None] < deadline - net.tail + net.duration
    pairs = np.argwhere(np.tril(clash & (ordered == 0) & early & early.T, -1))[:, ::-1]
    return pairs[: MOST_PAIRS * (len(pairs) <= MOST_PAIRS)]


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


def suits(net: Network) -> bool:
    """Whether the variables of its modes, if it has any, can be numbered."""
    if net.modes is None:
        return True
    blocks = 8 + len(net.capacity) + len(net.modes.budget)
    return blocks * (net.size + LANES) + len(net.modes.owner) + MOST_PAIRS < MAX_VARIABLES
