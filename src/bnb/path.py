"""The tree's current path: one partial schedule per level, each at a decision point."""

from __future__ import annotations

from enum import IntFlag

import numpy as np

from ..kernel.jit import LANES, Array, State, matrix, part, scalar, vector
from .plan import Plan
from .store import Store
from .weights import Weights


class Rule(IntFlag):
    """The ways to prune. Tests switch them on one at a time."""

    CRITICAL_PATH = 1
    REMAINING_WORK = 2
    IMMEDIATE = 4
    LEFT_SHIFT = 8
    CUTSET = 16
    ALL = 31


CRITICAL_PATH, REMAINING_WORK, IMMEDIATE, LEFT_SHIFT, CUTSET = (1 << bit for bit in range(5))
# How far a node has got with its alternatives.
FRESH, BRANCHING, FORCED = range(3)


class Path(State):
    """At each level, the node's state before its decision, and the alternative being tried."""

    plan: Plan = part(Plan)
    weights: Weights = part(Weights)
    store: Store = part(Store)
    rules: int = scalar()
    upper: int = scalar()  # only schedules shorter than this are wanted
    level: int = scalar()  # -1 once the tree is exhausted
    nodes: int = scalar()
    shallowest: int = scalar()  # the least level at which a node has been exhausted
    placements: int = scalar()
    version: int = scalar()  # of the weights that `work` was computed from

    time: Array = vector()
    stage: Array = vector()
    soonest: Array = vector()  # no decision point follows before this
    shifted: Array = vector()  # whether the left-shift rule has cut a child
    done: Array = matrix(words=True)
    running: Array = matrix(words=True)
    candidates: Array = matrix(words=True)  # running or eligible
    kept: Array = matrix(words=True)  # the candidates that the alternative does not delay
    free: Array = matrix(words=True)  # what those leave of the resources
    work: Array = matrix()  # the weighted durations of all that is not done

    finish: Array = vector()  # of what is done, and of each candidate if it is kept
    undo: Array = vector()  # the finish times that delayed activities had
    undo_top: int = scalar()
    scratch: Array = vector(words=True)
    room: Array = vector(words=True)
    leaf: Array = vector()  # the finish times of the latest complete schedule
    makespan: int = scalar()

    def __init__(self, plan: Plan, weights: Weights, store: Store, rules: Rule) -> None:
        super().__init__(plan.form)
        self.plan, self.weights, self.store, self.rules = plan, weights, store, rules
        levels, words = plan.size + 2, len(plan.everything)
        self.time, self.stage, self.soonest, self.shifted = np.empty((4, levels), np.int64)
        self.done, self.running, self.candidates, self.kept = np.empty((4, levels, words), np.int64)
        self.free = np.empty((levels, len(plan.net.full)), np.int64)
        self.work = np.empty((levels, LANES), np.int64)
        self.finish, self.leaf = np.zeros((2, plan.size), np.int64)
        self.undo = np.empty(8 * levels, np.int64)
        self.scratch, self.room = np.empty(words, np.int64), np.empty_like(plan.net.full)
