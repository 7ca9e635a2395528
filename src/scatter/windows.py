"""The neighbourhood in the middle of a schedule, as an engine: solve one window after another."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

import numpy as np

from ..kernel.budget import UNLIMITED, Budget, Limits, Work
from ..kernel.decoder import Decoder
from ..kernel.jit import Array
from ..kernel.network import Network
from ..kernel.run import Run
from ..learn.engine import EFFORT_PER_CHANGE
from ..learn.search import REFUTED, SOLVED, Search
from ..learn.search import run as search_until
from .engine import ScatterEngine
from .window import Window

PASSES = 4  # that justify a schedule both ways
EXACT_CHANGES = 20_000  # of bounds, for the learning engine in one window
SCHEDULES_PER_ACTIVITY = 16  # for the scatter search in one window
SETUP_COST = 30_000  # the time it takes to set a window up, in placements
MEMORY = 0.97
LEAST_CHANCE = 0.15  # of a solver that has earned nothing lately
WORTH_OF_A_TIE = 0.05  # another schedule of the same length opens other windows


@dataclass
class _Record:
    size: float  # activities in a window
    gains: float = 1.0
    cost: float = 1e5


class WindowEngine:
    """Keeps a schedule that is as short as the run's best, and accepts any that is no longer."""

    def __init__(self, run: Run, seed: object) -> None:
        self._run, self._random = run, Random(repr(seed))
        self._forward, self._backward = Decoder(run.net), Decoder(run.net.mirror)
        self._early = self._late = run.net.head
        self._makespan = UNLIMITED
        self._exact, self._search = _Record(30), _Record(55)
        self.failures = 0  # windows since the last that gained

    @staticmethod
    def least(net: Network) -> Work:
        return Work(4 * PASSES * net.size, 1)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, passes = self._run, PASSES * self._run.net.size
        if run.best is not None and run.upper < self._makespan:
            self._offer(run.best)
            return passes, 0
        exact, search = (record.gains / record.cost for record in (self._exact, self._search))
        chance = min(max(exact / (exact + search + 1e-30), LEAST_CHANCE), 1 - LEAST_CHANCE)
        record = self._exact if self._random.random() < chance else self._search
        solve = self._solve_exactly if record is self._exact else self._solve_by_search
        before, (merged, used, decisions) = self._makespan, solve(placements - passes, nodes)
        gain = before - self._makespan + WORTH_OF_A_TIE if merged is not None and self._offer(merged) else 0
        used += passes * (merged is not None)
        self.failures = 0 if self._makespan < before else self.failures + 1
        record.gains = MEMORY * record.gains + min(gain, 1) + (self._makespan < before)
        record.cost = (
            MEMORY * record.cost + used * (EFFORT_PER_CHANGE if record is self._exact else 1) + SETUP_COST
        )
        return max(used, 1), decisions

    def _window(self, record: _Record, gain: int) -> Window:
        net, starts = self._run.net, np.sort(self._early)
        size = max(4, min(round(record.size * self._random.uniform(0.7, 1.3)), net.size // 2))
        first = self._random.randrange(-size // 2, net.size - size // 2)
        end = starts[first + size] if first + size < net.size else self._makespan
        return Window(net, self._early, self._late, int(starts[max(first, 0)]), int(end), gain)

    def _solve_exactly(self, placements: int, nodes: int) -> tuple[Array | None, int, int]:
        """Windows grow while the learning engine finishes them, and shrink when it does not."""
        window, outcome, used = self._window(self._exact, 1), REFUTED, (0, 0)
        if window.net.size and window.net.first_bound <= window.length:
            search = Search(window.net, window.length)
            search.steer(window.starts)
            search.bounds.limit = placements
            outcome = search_until(search, min(EXACT_CHANGES, placements // 2), nodes)
            used = search.bounds.changes, search.decisions
            if outcome == SOLVED:
                return window.merged(search.starts()), *used
        self._exact.size = min(self._exact.size * (1.04 if outcome == REFUTED else 0.98), self._run.net.size)
        return None, *used

    def _solve_by_search(self, placements: int, nodes: int) -> tuple[Array | None, int, int]:
        window = self._window(self._search, 1 + self._makespan // self._run.net.size)
        net = window.net
        if not net.size:
            return None, 0, 0
        limits = Limits(
            self._run.budget.limits.seconds,
            min(SCHEDULES_PER_ACTIVITY * net.size, 3000, placements // net.size),
        )
        run = Run(net, Budget(limits, net, self._run.budget.watch))
        engine = ScatterEngine(run, self._random.random(), neighbourhood=False, warm_start=False)
        while not run.over and run.budget.allows(engine.least(net)):
            run.turn(engine, placements)
        return None if run.best is None else window.merged(run.best), run.budget.placements, 0

    def _offer(self, starts: Array) -> bool:
        """Decode in the order of these times and justify. True if the result is no longer than the last."""
        forward, backward = self._forward, self._backward
        net, mirror = forward.net, backward.net
        early = forward.left_justify(
            mirror.reflect(backward.left_justify(net.reflect(forward.left_justify(starts))))
        )
        if forward.makespan > self._makespan:
            return False
        self._early, self._makespan = early, forward.makespan
        self._late = (
            mirror.reflect(backward.left_justify(net.reflect(early))) + forward.makespan - backward.makespan
        )
        self._run.offer(early, forward.makespan)
        return True
