"""The neighbourhood anywhere in a schedule, as an engine: solve one window after another."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np

from ..kernel.budget import UNLIMITED, Work
from ..kernel.decoder import Decoder
from ..kernel.jit import Array
from ..kernel.network import Network
from ..kernel.rng import new_rng
from ..kernel.run import Run
from ..learn.engine import EFFORT_PER_CHANGE
from ..learn.search import REFUTED, SOLVED
from ..learn.search import run as search_until
from .cutout import Cutout
from .window import Window, open_window

LONG = 400  # activities, from which the search itself may solve a window
PASSES = 4  # that justify a schedule both ways
RETRIES = 4  # passes for each of those in the wider model
CHANGES, MOST_CHANGES = 2.2, 20_000  # of bounds in one window: times the root of the run's placements so far
DEPTH = 0.6  # the search's schedules for each activity of a window: times the root of the run's so far
LEAST_DEPTH, MOST_DEPTH = 32, 400
EXACT_SIZE, SEARCH_SIZE = 36, 55  # activities in a window; the first then follows what is finished
SETUP_COST = 3000  # the time that a turn takes apart from its placements, in placements
MEMORY = 0.97
LEAST_CHANCE = 0.15  # of a solver that has earned nothing lately
WORTH_OF_A_TIE = 0.05  # another schedule of the same length opens other windows
PATIENCE = 16  # activities per failed window, before it turns to a rival schedule
OVERHANG = 0.25  # the part of its length by which the free activities may end after a window
AIMED = 0.8  # the part of the windows that hold an extra relation of the critical chain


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
        self._early = self._sorted = run.net.head
        self._window = Window(run.net, run.upper - 1)
        self._makespan = UNLIMITED
        self._aims: list[int] = []
        self._exact, self._search = _Record(EXACT_SIZE), _Record(SEARCH_SIZE)
        self._placements = self._decisions = 0  # of this turn
        self.failures = 0  # windows since the last that gained

    @staticmethod
    def least(net: Network) -> Work:
        return Work(4 * PASSES * (RETRIES if net.general else 1) * net.size, 1)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, self._placements, self._decisions = self._run, 0, 0
        best, rival = run.best, run.rival
        if best is not None and run.upper < self._makespan:
            self._keep(best)
        elif rival is not None and not (self.failures + 1) % (2 + run.net.size // PATIENCE):
            run.rival = None
            self._keep(rival if run.net.makespan(rival) == self._makespan else self._early)
        self._try_window(placements - self.least(run.net).placements // 2, nodes)
        return max(self._placements, 1), self._decisions

    def _try_window(self, placements: int, nodes: int) -> None:
        before, record = self._makespan, self._pick_solver()
        exact = record is self._exact
        merged = self._solve_exactly(placements, nodes) if exact else self._solve_by_search(placements)
        accepted = merged is not None and self._offer(merged)
        self.failures = 0 if self._makespan < before else self.failures + 1
        record.gains = MEMORY * record.gains + (2 if self._makespan < before else WORTH_OF_A_TIE * accepted)
        weight = EFFORT_PER_CHANGE if exact else 1
        record.cost = MEMORY * record.cost + weight * self._placements + SETUP_COST

    def _pick_solver(self) -> _Record:
        if self._run.net.general or self._run.net.size < LONG:
            return self._exact
        exact, search = (record.gains / record.cost for record in (self._exact, self._search))
        chance = min(max(exact / (exact + search + 1e-30), LEAST_CHANCE), 1 - LEAST_CHANCE)
        return self._exact if self._random.random() < chance else self._search

    def _span(self, record: _Record) -> tuple[int, int]:
        total, random, starts = self._run.net.size, self._random, self._sorted
        size = max(4, min(round(record.size * random.uniform(0.7, 1.3)), total // 2))
        first = random.randrange(-size // 2, total - size // 2)
        if self._aims and random.random() < AIMED:
            first = int(starts.searchsorted(random.choice(self._aims))) - random.randrange(size)
        end = int(starts[first + size]) if first + size < total else self._makespan
        return int(starts[max(first, 0)]), end

    def _solve_exactly(self, placements: int, nodes: int) -> Array | None:
        """Windows grow while the learning engine finishes them, and shrink when it does not."""
        (begin, end), window, outcome = self._span(self._exact), self._window, REFUTED
        search, bounds = window.search, window.search.bounds
        hopeful = open_window(window, begin, end, end - 1 + int((end - begin) * OVERHANG))
        self._placements += window.free
        if hopeful:
            before, decisions = bounds.changes, search.decisions
            bounds.limit = before + placements - window.free
            changes = min(CHANGES * math.sqrt(self._run.budget.placements), MOST_CHANGES, placements / 2)
            outcome = search_until(search, before + int(changes), decisions + nodes)
            self._placements += bounds.changes - before
            self._decisions += search.decisions - decisions
            if outcome == SOLVED:
                return search.starts()
        self._exact.size = min(self._exact.size * (1.04 if outcome == REFUTED else 0.98), self._run.net.size)
        return None

    @cached_property
    def _cutout(self) -> Cutout:
        return Cutout(self._window, new_rng(self._random.random()))

    def _solve_by_search(self, placements: int) -> Array | None:
        net, budget, cutout = self._run.net, self._run.budget, self._cutout
        if not (size := cutout.open(*self._span(self._search), self._makespan // net.size)):
            return None
        depth = min(max(DEPTH * math.sqrt(budget.placements / net.size), LEAST_DEPTH), MOST_DEPTH)
        merged = cutout.solve(min(int(depth * size), placements // size), budget)
        self._placements += cutout.scatter.placements
        return merged

    def _offer(self, schedule: Array) -> bool:
        """Decode in the order of these times and justify. True if the result is no longer than the last."""
        forward, first = self._forward, self._justified(self._forward, schedule)
        length = UNLIMITED if forward.excess else forward.makespan
        second = self._justified(forward, self._justified_right(first, forward.makespan))
        if not forward.excess and forward.makespan <= length:
            first, length = second, forward.makespan
        if length > self._makespan:
            return False
        self._keep(first)
        self._run.offer(first, length)
        return True

    def _keep(self, early: Array) -> None:
        """The aims are the times at which an activity without float waited for more than its links."""
        net = self._run.net
        self._early, self._makespan = early, net.makespan(early)
        late = self._justified_right(early, self._makespan - 1)
        self._window.follow(early, late, self._makespan - 1)
        starts, ready = early[: net.size], net.head.copy()
        np.maximum.at(ready, net.links.target, net.finishes(early)[net.links.source] + net.links.lag)
        self._aims = starts[(starts > late[: net.size]) & (starts > ready)].tolist()
        self._sorted = np.sort(starts)

    def _justified_right(self, schedule: Array, end: int) -> Array:
        net, backward = self._run.net, self._backward
        if net.general:
            backward.placer.origin = -end
        modes = schedule[net.size :]
        self._justified(backward, np.append(-net.finishes(schedule)[::-1], modes[::-1]))
        return np.append(end - backward.finish[::-1], modes)

    def _justified(self, decoder: Decoder, schedule: Array) -> Array:
        justified = decoder.left_justify(schedule, RETRIES)
        self._placements += decoder.placements
        return justified
