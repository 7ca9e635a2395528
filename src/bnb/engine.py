"""The tree as an engine of a run."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from ..common.jit import Array
from ..common.side import Side
from .tree import Tree

LP_SHARE = 0.3  # of the tree's steps, at first
LP_COST = 300  # the fixed cost of an LP, in steps of the tree
LP_STEPS_PER_STEP = 3
LPS_AT_FULL_SHARE = 64  # after so many the pool of weights changes little, and the share falls


class TreeEngine:
    """Searches one direction for a schedule shorter than the run's best, and so proves that best optimal."""

    def __init__(self, side: Side, on_leaf: Callable[[Side, Array], None] | None = None) -> None:
        self.side, self.tree, self._on_leaf = side, Tree(side.net), on_leaf
        self._lp_cost, self._lps, self._random = LP_COST, 0, Random(0)
        side.run.raise_bound(self.tree.weights.bound)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, tree, path = self.side.run, self.tree, self.tree.path
        before = path.placements, path.nodes
        tree.tighten(run.upper)
        starts = tree.advance(effort // len(tree.plan.everything) + 1, nodes, placements - run.net.size)
        used = path.placements - before[0]
        if starts is not None:
            used += self.side.offer(starts)
            if self._on_leaf:
                self._on_leaf(self.side, starts)
        elif tree.exhausted:
            run.raise_bound(path.upper)
        else:
            self._tend_weights()
        return used, path.nodes - before[1]

    def _tend_weights(self) -> None:
        """Fit weights to nodes on the current path, which is where the search spends its time."""
        tree = self.tree
        for _ in range(4):
            if self._lp_cost > LP_SHARE * tree.path.steps / (1 + self._lps / LPS_AT_FULL_SHARE):
                break
            level = self._random.randint(0, tree.path.level) if self._lps else 0
            self._lp_cost += tree.fit_weights(level) // LP_STEPS_PER_STEP + LP_COST
            self._lps += 1
        self.side.run.raise_bound(tree.weights.bound)
