"""Whether a problem has any schedule at all, asked of the learning search a turn at a time."""

from __future__ import annotations

import numpy as np

from ..kernel.general.energy import Energy
from ..kernel.general.network import Timed
from ..kernel.jit import Array
from .engine import EFFORT_PER_CHANGE
from .search import REFUTED, SOLVED, STUCK, Search, run
from .variables import suits


class Question:
    """It is settled once `starts` holds a schedule, or `refuted` is true."""

    def __init__(self, timed: Timed, *, overloads: bool = False) -> None:
        self.starts: Array | None = None
        self.refuted, self._search = not timed.possible, None
        if self.refuted:
            return
        problem = timed.paths.rules.problem
        if not problem.demand.size and problem.modes is None:
            self.starts = timed.paths.start
            return
        self._net, self._order = timed.network()
        net = self._net
        if overloads and Energy(net).overloaded(net.horizon):
            self.refuted = True
        elif suits(net):
            self._search = Search(net, net.horizon)

    @property
    def settled(self) -> bool:
        return self.refuted or self.starts is not None

    def work(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        """As an engine's step."""
        if self._search is None:
            return 0, 0
        search, bounds = self._search, self._search.bounds
        changes, decisions = bounds.changes, search.decisions
        bounds.limit = changes + placements
        outcome = run(
            search, changes + min(effort // EFFORT_PER_CHANGE, placements // 4) + 1, decisions + nodes
        )
        if outcome == SOLVED:
            self.starts = np.empty(len(self._order), np.int64)
            self.starts[self._order] = search.starts()[: self._net.size]
        elif outcome == STUCK:
            self._search = Search(self._net, self._net.horizon)
        self.refuted = outcome == REFUTED
        return bounds.changes - changes, search.decisions - decisions
