"""The search's rounds. Each starts with large, widely spread sets and ends with small, converged ones.

A few short rounds come first, so that the proofs soon have a good upper bound. The last ends with the budget.
"""

from __future__ import annotations

import math

from ..kernel.run import Run

FIRST_ROUND, ROUND_GROWTH = 300, 8  # schedules
EARLY_SHARE = 0.03  # of the budget, at most, for one short round
MEMBERS_FACTOR = 0.27  # a set's size in mid-round, over the root of the round's length in schedules
SHRINK = 0.7  # it is larger by this share at the start, and smaller at the end
FEWEST_MEMBERS = 4
RADIUS = 0.82  # at the start, as a share of the distance between unrelated schedules
RADIUS_CURVE = 0.65  # it falls to zero with this power of the part of the round that is left


class Rounds:
    """Every method takes the number of schedules that the search has made so far."""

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

    def members(self, passes: int, room: int) -> int:
        middle = min(MEMBERS_FACTOR * math.sqrt(self.length), room / (1 + SHRINK))
        return max(FEWEST_MEMBERS, round(middle * (1 + SHRINK * (2 * self.left(passes) - 1))))

    def radius(self, passes: int, spread: float) -> int:
        return round(RADIUS * spread * self.left(passes) ** RADIUS_CURVE)
