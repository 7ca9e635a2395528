"""A project that falls apart, because every activity lies wholly before or after some point of the network.

Each stretch between such points gets a run of its own. Their bounds add up, since no two can overlap.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from ..kernel.budget import Allowance, Work
from ..kernel.network import Network
from ..kernel.run import Run
from ..kernel.side import Side
from .pacing import Player, Table

SMALLEST_PROJECT = 40  # activities; a smaller one is solved sooner than it is taken apart
SMALL_STRETCH = 16  # neighbours are joined up to this size, since each run has a fixed cost


def stretches(net: Network) -> list[slice]:
    """None, unless there are several."""
    if net.general or net.size < SMALLEST_PROJECT:
        return []
    word = (net.ancestors != -1).argmax(axis=1)
    bits = net.ancestors[np.arange(net.size), word]
    # Every activity with a number below this is an ancestor.
    preceded = 64 * word + np.log2((~bits & bits + 1).view(np.uint64)).astype(np.int64)
    points = np.flatnonzero(np.minimum.accumulate(preceded[::-1])[::-1] == np.arange(net.size)).tolist()
    cuts = [0]
    for point, following in zip(points[1:], [*points[2:], net.size], strict=False):
        if following - cuts[-1] > SMALL_STRETCH and min(point - cuts[-1], following - point) > 2:
            cuts.append(point)
    return list(map(slice, cuts, [*cuts[1:], net.size])) if len(cuts) > 1 else []


class Series:
    """`players` makes the players of a stretch's run."""

    def __init__(self, run: Run, parts: list[slice], players: Callable[[Run], list[Player]]) -> None:
        self.run, self.parts, self.players = run, parts, players
        net, self._lock, self._side = run.net, threading.Lock(), Side(run, False)
        stretch = np.repeat(np.arange(len(parts)), [part.stop - part.start for part in parts])
        source, target, lag = net.links
        # Otherwise a wait reaches across a point, and the best of each stretch need not make the best whole.
        self.exact = not (lag[stretch[source] < stretch[target]].any() or net.release[parts[0].stop :].any())
        self._offsets = stretch * (net.horizon + 1)
        self._starts, self._bounds = self._side.best().copy(), [0] * len(parts)
        self._open = [True] * len(parts)

    def table(self) -> list[Player]:
        net = self.run.net
        return [
            Player(partial(_Stretch, self, k), partial(self._share, k), Work(4 * net.size_with_waits))
            for k in range(len(self.parts))
        ]

    def _share(self, k: int) -> float:
        return self._open[k] * (self.parts[k].stop - self.parts[k].start) / self.run.net.size

    def report(self, k: int, own: Run, improved: bool) -> int:
        """Take in a stretch's bound and schedule, and return the placements."""
        with self._lock:
            self._bounds[k], self._open[k] = own.lower, not own.over
            self.run.raise_bound(sum(self._bounds))
            if not improved:
                return 0
            self._starts[self.parts[k]] = own.best
            return self._side.offer(self._starts + self._offsets)


class _Stretch:
    def __init__(self, series: Series, k: int) -> None:
        whole, part = series.run, series.parts[k]
        net = whole.net.among(np.arange(part.start, part.stop), whole.net.release[part] * (k == 0))
        self._series, self._k, self._budget = series, k, Allowance(whole.budget, net.size / whole.net.size)
        self._run, self._first = Run(net, self._budget), Side(whole, False).best()[part]
        self._table: Table | None = None

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, budget = self._run, self._budget
        upper, before = run.upper, (budget.placements, budget.nodes)
        budget.allow(Work(placements - self._series.run.net.size, nodes))
        if run.best is None:
            budget.placements += Side(run, False).offer(self._first)
        else:
            self._table = self._table or Table(run, self._series.players(run))
            self._table.turn()
        if run.over:
            self._table = None  # and with it the trees' stores
        used = self._series.report(self._k, run, run.upper < upper)
        return used + budget.placements - before[0], budget.nodes - before[1]
