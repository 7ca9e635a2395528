"""The scatter search as an engine of a run: its rounds, and how their settings follow the budget."""

from __future__ import annotations

import math

import numpy as np

from ..common.jit import Array
from ..common.rng import new_rng
from ..common.run import Run
from ..common.side import Side
from .search import PASSES_PER_CHILD, Scatter, evolve, offer

RADIUS = 1600  # see `reference.admit`; it falls to zero over a round
MAX_MEMBERS = 512
FIRST_ROUND = 400  # schedules
ROUND_GROWTH = 8
EARLY_SHARE = 0.05  # of the budget, at most, for the short rounds that give the proofs an upper bound
KEEP = True


def members_for(schedules: float) -> int:
    """The size of a reference set that so many schedules can bring to convergence."""
    return max(4, min(MAX_MEMBERS, round(0.22 * math.sqrt(schedules))))


class ScatterEngine:
    """Short rounds that grow, then one long round that ends with the budget."""

    def __init__(self, run: Run, seed: object, use_distance: bool = True) -> None:
        self._run, self._use_distance = run, use_distance
        self._room = max(8, min(MAX_MEMBERS, 2**20 // run.net.size))
        self.scatter = Scatter(run.net, self._room, new_rng(seed))
        self.scatter.p = np.array([60, 20, 50, 50, 50, 50, 3, 1000, 0, 1000, 0, 0, 0, 0, 0], np.int64)
        self.scatter.makespan = run.upper
        self._offers: list[tuple[bool, Array]] = []
        self._length: float = 0  # of the current round, in schedules
        self._first_pass = 0
        self._last_from: float | None = None  # the share of the budget that was spent when the last began
        self._born = run.spent

    def suggest(self, side: Side, starts: Array) -> None:
        """A feasible schedule of that side, to be offered to the reference sets at the next turn."""
        self._offers.append((side.mirrored, starts.argsort(kind="stable")))

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, scatter, size, before = self._run, self.scatter, self._run.net.size, self.scatter.passes
        if self._round_spent() >= 1 and self._last_from is None:
            self._next_round()
        scatter.radius = round(RADIUS * max(0, 1 - self._round_spent())) if self._use_distance else 0
        wanted = max(PASSES_PER_CHILD, min(effort // size, int(self._length) // 16))
        passes = before + min(placements // size, wanted)
        while self._offers and scatter.passes + PASSES_PER_CHILD <= passes:
            mirrored, order = self._offers.pop()
            (scatter.backward if mirrored else scatter.forward).decoder.order[:] = order
            offer(scatter, mirrored)
        evolve(scatter, passes, run.lower)
        run.offer(scatter.best, scatter.makespan)
        return (scatter.passes - before) * size, 0

    def _round_spent(self) -> float:
        if self._last_from is not None:
            return (self._run.spent - self._last_from) / max(1 - self._last_from, 1e-9)
        return (self.scatter.passes - self._first_pass) / self._length if self._length else 1

    def _next_round(self) -> None:
        scatter, spent, schedules = self.scatter, self._run.spent, self._run.limits.schedules
        if scatter.passes and spent > self._born:
            left = scatter.passes * (1 - spent) / (spent - self._born)
        else:
            left = schedules * (1 - spent) if schedules else math.inf
        self._length, self._first_pass = max(FIRST_ROUND, self._length * ROUND_GROWTH), scatter.passes
        if self._length > EARLY_SHARE * left:
            self._length, self._last_from = max(left, 1), spent
        size = min(self._room, members_for(self._length))
        for members in (scatter.forward, scatter.backward):
            members.size = max(size, members.size)
            if not KEEP:
                members.count = 0
        scatter.fresh = 4 * size
