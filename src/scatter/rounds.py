"""The search's rounds. Each starts with large, widely spread sets and ends with small, converged ones.

A few short rounds come first, so that the proofs soon have a good upper bound. The last ends with the budget.
"""

from __future__ import annotations

import math

from ..kernel.run import Run
from .reference import resize
from .search import Scatter

FIRST_ROUND, ROUND_GROWTH = 300, 8  # schedules
EARLY_SHARE = 0.03  # of the budget, at most, for one short round
MEMBERS_FACTOR = 0.27  # a set's size in mid-round, over the root of the round's length in schedules
SHRINK = 0.7  # it is larger by this share at the start, and smaller at the end
FEWEST_MEMBERS = 4
FRESH_PER_MEMBER = 3  # children of diversification, for both sets together
STAGES = 32  # of a round, in each of which the sets' size and the radius stay as they are
RADIUS = 0.82  # at the start, as a share of the distance between unrelated schedules
RADIUS_CURVE = 0.65  # it falls to zero with this power of the part of the round that is left


class Round:
    """Empties the sets. `length` is in schedules, and `left` is the part of the round still to come."""

    def __init__(self, scatter: Scatter, length: float, left: float = 1.0, distance: bool = True) -> None:
        self._scatter, self._length, self._distance = scatter, length, distance
        self._spread = 0.0  # of the first members
        scatter.forward.count = scatter.backward.count = 0
        scatter.fresh = FRESH_PER_MEMBER * self._members(left)

    def begin_stage(self, left: float) -> int:
        """Returns the number of schedules to make in it."""
        scatter, size = self._scatter, self._members(left)
        resize(scatter.forward, size)
        resize(scatter.backward, size)
        if scatter.fresh <= 0 and not self._spread and self._distance:
            self._spread = scatter.forward.spread()
        scatter.radius = round(RADIUS * self._spread * left**RADIUS_CURVE)
        return 2 * scatter.fresh if scatter.fresh > 0 else int(self._length) // STAGES

    def _members(self, left: float) -> int:
        room = len(self._scatter.forward.score)
        middle = min(MEMBERS_FACTOR * math.sqrt(self._length), room / (1 + SHRINK))
        return max(FEWEST_MEMBERS, round(middle * (1 + SHRINK * (2 * left - 1))))


class Rounds:
    """When a run's rounds begin and end. `passes` is the number of schedules that its search has made."""

    def __init__(self, run: Run) -> None:
        self.length = 0.0  # of the current round, in schedules
        self._run, self._born, self._first = run, run.budget.spent, 0
        self._last_from: float | None = None  # the share of the budget that had gone when the last began

    def begin_if_due(self, passes: int) -> bool:
        if self._last_from is not None or self.left(passes):
            return False
        spent, schedules = self._run.budget.spent, self._run.budget.whole.placements // self._run.net.size
        if passes and spent > self._born:
            expected = passes * (1 - spent) / (spent - self._born)
        else:
            expected = schedules * (1 - spent)
        self.length, self._first = max(FIRST_ROUND, self.length * ROUND_GROWTH), passes
        if self.length > EARLY_SHARE * expected:
            self.length, self._last_from = max(expected, 1), spent
        return True

    def left(self, passes: int) -> float:
        if self._last_from is not None:
            return max(0, 1 - self._run.budget.spent) / max(1 - self._last_from, 1e-9)
        return max(0, 1 - (passes - self._first) / self.length) if self.length else 0
