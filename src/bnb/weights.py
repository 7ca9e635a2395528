"""Bounds from weighted remaining work, 32 of them side by side.

If the activities that run at any one time weigh at most `scale` together, weighted work shrinks by at
most `scale` a period. So the makespan is at least now + work / scale + the shortest way from the end of
a weighted activity to the makespan. A resource gives such weights (demand, capacity), so does a set of
mutually incompatible activities (one each, one), and so does the linear program in `lp`.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import LANES, Array, State, function, kernel, matrix, part, scalar, vector
from .plan import Plan, can_overlap

MAX_SCALE = 2**19  # times a horizon of up to 2**42 with the waits, this stays inside int64
_RESOURCE_LANES = 8
_CLIQUE_LANES = 4
_CLIQUE_LIMIT = 256  # members, so that the cost stays linear in the size of the project


class Weights(State):
    plan: Plan = part(Plan)
    weight: Array = matrix()  # [activity, lane]
    scale: Array = vector()
    rest: Array = vector()  # the shortest way from the end of a weighted activity to the makespan
    cuts: Array = vector()  # how often each lane has pruned lately
    used: int = scalar()
    version: int = scalar()
    bound: int = scalar()  # the best lower bound on the makespan that any lane has given
    trial: Array = vector()  # the weights on their way in through `adopt`
    clique: Array = vector()

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.form)
        self.plan, self.bound = plan, plan.net.critical_path
        self.weight = np.zeros((plan.size, LANES), np.int64)
        self.scale, self.rest, self.cuts = np.zeros((3, LANES), np.int64)
        self.trial, self.clique = np.zeros((2, plan.size), np.int64)
        self._add_resources()
        _add_cliques(self)

    def _add_resources(self) -> None:
        net = self.plan.net
        load = net.duration.astype(float) @ net.demand / net.capacity
        for resource in (-load).argsort(kind="stable")[:_RESOURCE_LANES].tolist():
            capacity = int(net.capacity[resource])
            divisor = capacity // MAX_SCALE + 1  # rounding every share down keeps their sum within scale
            self.trial[:] = net.demand[self.plan.origin, resource] // divisor
            _adopt(self, capacity // divisor)


@kernel
def _adopt(weights: Weights, scale: int) -> None:
    adopt(weights, scale)


@function
def adopt(weights: Weights, scale: int) -> None:
    """Put `trial` in a free lane, or else in the one that has pruned least."""
    plan, lane = weights.plan, weights.used
    if lane < LANES:
        weights.used += 1
    else:
        lane = 0
        for other in range(LANES):
            lane = other if weights.cuts[other] < weights.cuts[lane] else lane
    total = 0
    for other in range(LANES):
        total += weights.cuts[other]
        weights.cuts[other] -= weights.cuts[other] >> 3
    weights.cuts[lane] = total // LANES  # time to prove itself
    work, head, rest = 0, 1 << 62, 1 << 62
    for j in range(plan.size):  # by falling tail, so each prefix bounds the makespan too
        weights.weight[j, lane] = weights.trial[j]
        if weights.trial[j]:
            work += weights.trial[j] * plan.duration[j]
            head, rest = min(head, plan.net.head[plan.origin[j]]), min(rest, plan.tail[j] - plan.duration[j])
            weights.bound = max(weights.bound, head + (work + scale - 1) // scale + rest)
    weights.scale[lane], weights.rest[lane] = scale, rest if work else 0
    weights.version += 1


@kernel
def _add_cliques(weights: Weights) -> None:
    """Grow a set of mutually incompatible activities, greedily, from each of a few starting points."""
    plan = weights.plan
    for lane in range(_CLIQUE_LANES):
        count = 0
        for step in range(plan.size):
            j = (step + lane * plan.size // _CLIQUE_LANES) % plan.size
            known = 0
            while known < count and not can_overlap(plan, j, weights.clique[known]):
                known += 1
            weights.trial[j] = 0
            if known == count and count < _CLIQUE_LIMIT:
                weights.trial[j], weights.clique[count] = 1, j
                count += 1
        adopt(weights, 1)
