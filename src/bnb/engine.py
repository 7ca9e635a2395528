"""The tree as an engine of a run."""

from __future__ import annotations

from random import Random

from ..kernel.budget import Work
from ..kernel.network import Network
from ..kernel.side import Side
from .tree import Tree

LP_SHARE = 0.8  # of the tree's nodes, at first
LP_COST = 300  # the fixed cost of an LP, in nodes
LP_STEPS_PER_NODE = 3
LPS_AT_ONCE = 4
LPS_AT_FULL_SHARE = 64  # after so many the pool of weights changes little, and the share falls


class Tender:
    """Fits LP weights to nodes on a tree's current path, which is where the tree spends its time."""

    def __init__(self, tree: Tree) -> None:
        self._tree, self._cost, self._count, self._random = tree, LP_COST, 0, Random(0)

    def tend(self) -> None:
        tree, due = self._tree, self._count + LPS_AT_ONCE
        allowance = LP_SHARE * tree.path.nodes / (1 + self._count / LPS_AT_FULL_SHARE)
        while self._cost <= allowance and self._count < due:
            level = self._random.randint(0, tree.path.level) if self._count else 0
            self._cost += tree.fit_weights(level) // LP_STEPS_PER_NODE + LP_COST
            self._count += 1


class TreeEngine:
    """Searches one direction for a schedule shorter than the run's best, and so proves that best optimal."""

    def __init__(self, side: Side) -> None:
        self.side, self.tree = side, Tree(side.net)
        self._tender = Tender(self.tree)
        side.run.raise_bound(self.tree.weights.bound)

    @staticmethod
    def least(net: Network) -> Work:
        """A node, and the left-justification of a leaf."""
        return Work(net.size_with_waits + net.size, 1)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, tree, path = self.side.run, self.tree, self.tree.path
        before = path.placements, path.nodes
        tree.tighten(run.upper)
        wanted = effort // len(tree.plan.everything) ** 2 + 1  # a node can look at every pair of candidates
        starts = tree.advance(min(wanted, nodes), placements - run.net.size)
        used = path.placements - before[0]
        if starts is not None:
            used += self.side.offer(starts)
        elif tree.exhausted:
            run.raise_bound(path.upper)
        else:
            self._tender.tend()
            run.raise_bound(tree.weights.bound)
        return used, path.nodes - before[1]
