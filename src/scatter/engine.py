"""The scatter search as an engine of a run: warm start, combination, and the tree's share of the effort."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

import numpy as np

from ..bnb.tree import suits
from ..kernel.budget import Work
from ..kernel.jit import Array
from ..kernel.network import Network
from ..kernel.rng import new_rng
from ..kernel.run import Run
from .descent import Descent
from .reference import ReferenceSet
from .rounds import Round, Rounds
from .search import NOTHING, PASSES_PER_CHILD, Scatter, evolve

MOST_MEMBERS = 1024
DESCENT_SHARES = 0.005, 0.3  # the least and the most of the effort that the neighbourhood gets
DESCENT_WORTH = 0.15  # its share when it shortens members as often as combination does
DESCENT_SIZE = 50  # activities; beyond this, the ends are too small a part, and windows take over
ATTEMPT_COST = 1500  # the time it takes to set up a node, in placements
MEMORY = 0.98  # how much of the earnings so far still counts after a turn


@dataclass
class _Earnings:
    gains: float = 1.0
    placements: float = 10_000.0

    def add(self, gains: int, placements: int) -> None:
        self.gains = self.gains * MEMORY + gains
        self.placements = self.placements * MEMORY + placements

    @property
    def rate(self) -> float:
        return self.gains / self.placements + 1e-12


class ScatterEngine:
    def __init__(
        self,
        run: Run,
        seed: object,
        *,
        warm_start: bool = True,
        neighbourhood: bool = True,
        distance: bool = True,
        second_direction: bool = True,
    ) -> None:
        self._run, self._rounds = run, Rounds(run)
        self._warm_start, self._neighbourhood, self._distance = warm_start, neighbourhood, distance
        self._scatter = Scatter(run.net, max(8, min(MOST_MEMBERS, 2**20 // run.net.size)), new_rng(seed))
        self._scatter.one_way = not second_direction
        self._sets = self._scatter.forward, self._scatter.backward
        self._round: Round  # the first step begins one
        self._suggestions: list[tuple[bool, Array]] = []  # schedules to treat as children, by direction
        self._random = Random(repr(seed))
        self._has_tree = run.net.size < DESCENT_SIZE and suits(run.net)
        self._descents: dict[ReferenceSet, Descent] = {}
        self._owed = 0.0  # placements, to the neighbourhood
        self._by_tree, self._by_combination = _Earnings(), _Earnings()

    @staticmethod
    def least(net: Network) -> Work:
        return Work(PASSES_PER_CHILD * net.size)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        if self._rounds.begin_if_due(self._scatter.passes):
            self._start_round()
        if self._has_tree and nodes and self._scatter.fresh <= 0 and self._owed > 0:
            used = self._search_tree(placements, nodes)
            if any(used):
                return used
        return self._make_children(effort, placements), 0

    def _start_round(self) -> None:
        scatter, rounds = self._scatter, self._rounds
        self._round = Round(scatter, rounds.length, rounds.left(scatter.passes), self._distance)
        # Dives are good but alike. A long round gains more from the variety of random lists.
        scatter.dives = self._warm_start and rounds.length < self._run.net.size**2

    def _make_children(self, effort: int, placements: int) -> int:
        run, scatter, size = self._run, self._scatter, self._run.net.size
        before, gains, child = scatter.placements, scatter.gains, PASSES_PER_CHILD * size
        left = self._rounds.left(scatter.passes)
        wanted = min(effort // size, self._round.begin_stage(left))
        # Other engines' best schedule joins late in a round, so that it does not take over the sets.
        if run.best is not None and run.upper < scatter.makespan and left < 0.5:
            self._suggestions.append((False, run.best))
        most = before + placements
        until = min(most, before + max(child, wanted * size))
        while self._suggestions and scatter.placements + child <= until:
            mirrored, starts = self._suggestions.pop()
            self._sets[mirrored].decoder.follow(starts)
            evolve(scatter, scatter.placements + child, most, -1, mirrored)
        evolve(scatter, until, most, run.lower, NOTHING)
        run.offer(scatter.best, scatter.makespan)
        self._show_rival()
        used = scatter.placements - before
        self._by_combination.add(scatter.gains - gains, used)
        if self._neighbourhood:
            share = DESCENT_WORTH * self._by_tree.rate / self._by_combination.rate
            self._owed = min(self._owed, used) + used * min(max(share, DESCENT_SHARES[0]), DESCENT_SHARES[1])
        return used

    def _show_rival(self) -> None:
        members = self._scatter.forward
        if ties := np.flatnonzero(members.makespan[: members.count] == self._run.upper).tolist():
            self._run.rival = members.start[self._random.choice(ties)].copy()

    def _search_tree(self, placements: int, nodes: int) -> tuple[int, int]:
        mirrored = not self._scatter.one_way and self._random.random() < 0.5
        members = self._sets[mirrored]
        if not members.count:
            return 0, 0
        if members not in self._descents:
            self._descents[members] = Descent(members, self._random)
        descent = self._descents[members]
        path = descent.tree.path
        before = path.placements, path.nodes
        found = descent.attempt(placements, nodes)
        self._run.raise_bound(descent.bound)
        used = path.placements - before[0]
        if found is not None:
            self._suggestions.append((mirrored, found))
        self._owed -= used + ATTEMPT_COST
        self._by_tree.add(found is not None, used + ATTEMPT_COST)
        return used, path.nodes - before[1]
