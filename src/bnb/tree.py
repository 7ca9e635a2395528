"""The branch-and-bound over one network, as an object that can be started, paused and resumed."""

from __future__ import annotations

import numpy as np

from ..common.values import MAX_NUMBER
from ..kernel.budget import UNLIMITED
from ..kernel.jit import Array
from ..kernel.network import Network
from .lp import Program
from .path import Path, Rule
from .plan import Plan
from .search import LEAF, STORE_FULL, UNDO_FULL, search, set_root
from .store import STORE_BYTES, Store
from .weights import Weights

MAX_SIZE = 40_000  # activities and waits; the plan's bit matrices grow with the square of this
_LP_STEPS = 200_000  # an LP that takes longer has too many feasible sets to give a useful bound


def suits(net: Network) -> bool:
    return not net.general and net.size_with_waits <= MAX_SIZE


class Tree:
    """Searches for schedules shorter than `upper`, under the root or under any other node."""

    def __init__(self, net: Network, *, rules: Rule = Rule.ALL, store_bytes: int = STORE_BYTES) -> None:
        self.plan = Plan(net)
        self.weights, self.store = Weights(self.plan), Store(self.plan, store_bytes)
        self.path = Path(self.plan, self.weights, self.store, rules)
        self._program: Program | None = None
        self.start_at(self.plan.duration, 0, UNLIMITED)

    @property
    def exhausted(self) -> bool:
        """Whether it is proved that nothing under the starting node is shorter than `upper`."""
        return self.path.level < 0

    def start_at(self, finishes: Array, time: int, upper: int) -> None:
        """Begin again, under the node that a schedule (from `plan.finishes`) passes through at `time`.

        What has ended by then stays. What is running may go on or start again later.
        """
        self.path.finish[:] = finishes
        self.path.upper = min(upper, MAX_NUMBER + 1)  # no project's optimum is longer
        set_root(self.path, time)

    def tighten(self, upper: int) -> None:
        self.path.upper = min(self.path.upper, upper)

    def advance(self, nodes: int, placements: int = UNLIMITED) -> Array | None:
        """Search for at most this much more. Returns the starts of a schedule as soon as it finds one."""
        path = self.path
        limits = path.nodes + nodes, path.placements + placements
        while True:
            outcome = search(path, *limits)
            if outcome == STORE_FULL:
                self.store.make_room()
            elif outcome == UNDO_FULL:
                path.undo = np.concatenate([path.undo, path.undo])
            elif outcome != LEAF:
                return None
            else:
                if path.rules & Rule.CUTSET:  # or the store would claim that this schedule does not exist
                    self.tighten(path.makespan)
                return self.plan.starts(path.leaf)

    def fit_weights(self, level: int) -> int:
        """Add LP weights for the node at this level of the current path, and return the steps it took."""
        path, plan = self.path, self.plan
        self._program = program = self._program or Program(self.weights)
        done = np.unpackbits(path.done[level].view(np.uint8), count=plan.size, bitorder="little")
        steps = program.steps
        program.fit(plan.duration * (1 - done), _LP_STEPS)
        return program.steps - steps
