"""The learning search as an engine of a run."""

from __future__ import annotations

from ..kernel.budget import Work
from ..kernel.network import Network
from ..kernel.side import Side
from .search import REFUTED, SOLVED, STUCK, Search, run
from .sharing import Exchange, is_outdated

MAX_SIZE = 2000  # activities times words of packed resources; each propagation looks at them all
EFFORT_PER_CHANGE = 4  # moving a bound takes about as long as this many placements elsewhere


class LearningEngine:
    """Asks whether a deadline can be met. Each bound it moves counts as a placement, each decision as a node.

    From above, the deadline is just short of the best makespan, and what is learned is kept as it falls.
    From below, it starts near the lower bound and each refutation raises that: a destructive bound.
    Engines from above may share an `exchange`, each with a `rank` of its own.
    """

    def __init__(self, side: Side, from_below: bool, exchange: Exchange | None = None, rank: int = 0) -> None:
        self._exchange, self._rank = exchange, rank
        self.side, self._from_below = side, from_below
        self._search: Search | None = None
        self._stride = 0  # from below: how far past the lower bound to aim
        self._guided_by = self._first_deadline = 0

    @staticmethod
    def least(net: Network) -> Work:
        return Work(2 * net.size, 1)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        shared = self.side.run
        if self._search is None or self._search.deadline < shared.lower or self._is_outdated():
            self._search = self._new_search()
        search, bounds = self._search, self._search.bounds
        if self._exchange:  # first, so that the deadline is then no later than any sender's was
            self._exchange.swap(self._rank, search.mail)
        search.deadline = min(search.deadline, shared.ceiling - 1)
        if self._guided_by != shared.upper and shared.best is not None:
            self._guided_by = shared.upper
            search.steer(self.side.best())
        changes, decisions = bounds.changes, search.decisions
        bounds.limit = changes + placements - shared.net.size
        outcome = run(
            search, changes + min(effort // EFFORT_PER_CHANGE, placements // 4) + 1, decisions + nodes
        )
        used = bounds.changes - changes
        if outcome == SOLVED:
            used += self.side.offer(search.starts())
        elif outcome == REFUTED:
            shared.raise_bound(search.deadline + 1)
            self._stride = 2 * self._stride + 1 if search.analysis.conflicts < 20 else self._stride // 2
        elif outcome == STUCK:
            self._search = None
        return used, search.decisions - decisions

    def _is_outdated(self) -> bool:
        return self.side.net.general and is_outdated(self._first_deadline, self.side.run.upper)

    def _new_search(self) -> Search:
        lower, deadline = self.side.run.lower, self.side.run.ceiling - 1
        if self._exchange:
            deadline = self._exchange.join(self._rank, deadline)
        self._first_deadline = deadline
        if self._from_below:
            deadline = min(lower + self._stride, (3 * lower + deadline) // 4)
        self._guided_by = 0
        search = Search(self.side.net, max(deadline, self.side.net.critical_path))
        search.vary(self._rank)
        return search
