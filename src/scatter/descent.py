"""The parent-node neighbourhood as a step of the search: let the tree re-solve the end of a member.

The tree starts from the member's own state at a decision time. That is the node which `neighbourhood`
rebuilds from the relations, reached without building a new network. In the mirror it frees the beginning.
"""

from __future__ import annotations

from random import Random

from ..bnb.engine import Tender
from ..bnb.tree import Tree
from ..kernel.jit import Array
from .reference import ReferenceSet

NODES = 1000  # under one parent node
FIRST_FREED = 12  # activities


class Descent:
    """Frees more activities while the tree exhausts its nodes, and fewer when it runs out of nodes.

    A node that frees no relation of the member's critical chain fails the critical-path bound at
    once, so the decision time moves back until it takes such a relation in.
    """

    def __init__(self, members: ReferenceSet, random: Random) -> None:
        self._members, self._random = members, random
        self.tree = Tree(members.decoder.net, store_bytes=2**24)
        self._tender = Tender(self.tree)
        self._freed = FIRST_FREED
        self.bound = self.tree.weights.bound  # on the makespan

    def attempt(self, placements: int, nodes: int) -> Array | None:
        """A schedule that is shorter than some member, if the tree finds one within the limits."""
        members, tree, size = self._members, self.tree, self._members.decoder.net.size
        member = min(self._random.choices(range(members.count), k=2), key=members.makespan.__getitem__)
        self._start_under(member, max(0, size - self._freed), int(members.makespan[member]))
        found = tree.advance(min(nodes, NODES // len(tree.plan.everything) + 1), placements)
        if tree.exhausted:
            if self._freed >= size:  # that node was the root
                self.bound = max(self.bound, tree.path.upper)
            self._freed = min(size, self._freed + 1)
        elif found is None:
            self._freed = max(2, self._freed - 1)
            self._tender.tend()
        return found

    def _start_under(self, member: int, position: int, upper: int) -> None:
        starts = self._members.start[member]
        time = int(starts[self._members.order[member, position]]) if position else 0
        self.tree.start_at(self.tree.plan.finishes(starts), time, upper)
