"""The limited sums of a network with modes: its budgets, and further ones that follow from all its limits.

Within a deadline, each resource's work is a budget too. Any mix of budgets is one as well, and the mix that
is hardest to keep does what the linear relaxation would. Floating point only ever rounds these to be looser.
"""

from __future__ import annotations

import numpy as np

from ..kernel.general.modes import Modes
from ..kernel.jit import Array, Form, State, kernel, matrix, vector

_ONE = 2**40  # a limit, in the integers of a derived sum
_MOST_WORK_SUMS = 4
_ROUNDS = 200


class _Mix(State):
    first: Array = vector()
    share: Array = matrix(np.float64)  # [mode, limit]
    weight: Array = vector(np.float64)
    load: Array = vector(np.float64)
    best: Array = vector(np.float64)

    def __init__(self, first: Array, share: Array) -> None:
        super().__init__(Form.NARROW)
        self.first, self.share = first, share
        self.weight, self.load, self.best = np.ones((3, share.shape[1])) / share.shape[1]


def sums(modes: Modes, capacity: Array, deadline: int) -> tuple[Array, Array, Array]:
    """Each mode's amount in each sum, and the two parts of each limit as `Amounts` has them."""
    budgets, deadline = len(modes.budget), max(deadline, 1)
    work = modes.duration[:, None] * (modes.demand / capacity) / deadline
    share = np.column_stack([modes.cost / np.maximum(modes.budget, 1), work])
    busiest = (-modes.least(work).sum(axis=0)).argsort()[:_MOST_WORK_SUMS]
    mixes = np.eye(share.shape[1])[budgets + busiest]
    if share.shape[1] > 1:
        _fit(mix := _Mix(modes.first, np.ascontiguousarray(np.minimum(share, 2))))
        mixes = np.vstack([mixes, mix.best])
    amounts = (np.minimum(share @ mixes.T, 2) * (_ONE * (1 - 1e-9))).astype(np.int64)
    fixed, rate = mixes[:, :budgets].sum(axis=1) * _ONE, mixes[:, budgets:].sum(axis=1) * _ONE / deadline
    return (
        np.column_stack([modes.cost, amounts]),
        np.append(modes.budget, fixed.astype(np.int64) + 1),
        np.append(np.zeros(budgets, np.int64), rate.astype(np.int64) + 1),
    )


@kernel
def _fit(mix: _Mix) -> None:
    """Multiplicative weights: a limit that the cheapest modes overspend gets dearer."""
    limits, best = len(mix.weight), 0.0
    for turn in range(_ROUNDS):
        value = 0.0
        for k in range(limits):
            mix.load[k] = 0
        for j in range(len(mix.first) - 1):
            least, cheapest = 1e300, 0
            for row in range(mix.first[j], mix.first[j + 1]):
                price = 0.0
                for k in range(limits):
                    price += mix.weight[k] * mix.share[row, k]
                least, cheapest = (price, row) if price < least else (least, cheapest)
            value += least
            for k in range(limits):
                mix.load[k] += mix.share[cheapest, k]
        total = 0.0
        for k in range(limits):
            mix.best[k] = mix.weight[k] if value > best else mix.best[k]
            mix.weight[k] *= min(max(1 + (mix.load[k] - value) * 100 / (turn + 25), 0.5), 2.0)
            total += mix.weight[k]
        best = max(best, value)
        for k in range(limits):
            mix.weight[k] /= total
