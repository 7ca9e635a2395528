"""A choice of modes for a decoder: drawing one, changing it, and repairing it to keep the budgets."""

from __future__ import annotations

import numpy as np

from ..jit import Array, Form, State, function, inline, matrix, scalar, vector
from ..packing import pack
from ..rng import below, new_rng
from .modes import Modes

_REPAIRS_PER_ACTIVITY = 12
_CANDIDATES = 12
_PRICE_STEP = 1.1
_HIGHEST_PRICE = 1e6


class Choices(State):
    """`mode` counts within each activity's own rows. Without modes, `size` is 0."""

    size: int = scalar()
    first: Array = vector()
    duration: Array = vector()
    need: Array = matrix(words=True)
    cost: Array = matrix()
    budget: Array = vector()
    mode: Array = vector()
    used: Array = vector()
    rng: Array = vector()
    time: Array = vector(np.float64)  # per mode: its duration, relative to the mean
    work: Array = vector(np.float64)  # and its share of the resources' work, likewise
    scale: Array = vector(np.float64)  # per budget: what makes its costs comparable with those
    price: Array = vector(np.float64)  # and a factor that rises while the draws overspend it

    def __init__(self, form: Form, modes: Modes | None, capacity: Array) -> None:
        super().__init__(form)
        if modes is None:
            return
        self.size, self.first, self.duration = len(modes.first) - 1, modes.first, modes.duration
        self.need, self.cost, self.budget = pack(capacity.tolist(), modes.demand)[0], modes.cost, modes.budget
        work = modes.duration * (modes.demand / capacity).sum(axis=1)
        self.time, self.work = (column / (column.mean() or 1) for column in (modes.duration, work))
        self.scale = 1 / modes.cost.mean(axis=0)

    def of(self, mode: Array) -> Choices:
        """The same tables, to work on this choice."""
        if not self.size:
            return self
        own = self.twin()
        own.mode, own.rng = mode, new_rng(0)
        own.used, own.price = np.zeros_like(self.budget), np.ones(len(self.budget))
        return own


@inline
def row_of(choices: Choices, j: int) -> int:
    return choices.first[j] + choices.mode[j]


@inline
def mode_count(choices: Choices, j: int) -> int:
    return choices.first[j + 1] - choices.first[j]


@function
def add_up(choices: Choices) -> int:
    """Work out `used`, and return by how much the budgets are overspent in all."""
    excess = 0
    for budget in range(len(choices.budget)):
        used = 0
        for j in range(choices.size):
            used += choices.cost[row_of(choices, j), budget]
        choices.used[budget], excess = used, excess + max(0, used - choices.budget[budget])
    return excess


@function
def switch(choices: Choices, j: int, mode: int) -> None:
    for budget in range(len(choices.budget)):
        choices.used[budget] += (
            choices.cost[choices.first[j] + mode, budget] - choices.cost[row_of(choices, j), budget]
        )
    choices.mode[j] = mode


@function
def more_overspent(choices: Choices, j: int, mode: int) -> float:
    """What a switch would add to the overspending."""
    more = 0.0
    for budget in range(len(choices.budget)):
        over = choices.used[budget] - choices.budget[budget]
        change = choices.cost[choices.first[j] + mode, budget] - choices.cost[row_of(choices, j), budget]
        more += (max(0, over + change) - max(0, over)) * choices.scale[budget]
    return more


@function
def expense(choices: Choices, row: int) -> float:
    """A mode's costs, at the prices that the draws have found."""
    total = 0.0
    for budget in range(len(choices.budget)):
        total += choices.cost[row, budget] * choices.scale[budget] * choices.price[budget]
    return total


@function
def draw_modes(choices: Choices, rng: Array) -> None:
    """For each activity the best mode by a blurred sum of time, work and expense, with new weights each
    time."""
    haste, blur = below(rng, 101) / 100, below(rng, 60) / 10_000
    for j in range(choices.size):
        best = 1e300
        for mode in range(mode_count(choices, j)):
            row = choices.first[j] + mode
            value = haste * choices.time[row] + (1 - haste) * choices.work[row] + expense(choices, row)
            value *= 1 + blur * below(rng, 100)
            if value < best:
                best, choices.mode[j] = value, mode
    add_up(choices)
    for budget in range(len(choices.budget)):
        step = _PRICE_STEP if choices.used[budget] > choices.budget[budget] else 1 / _PRICE_STEP
        choices.price[budget] = min(max(choices.price[budget] * step, 1 / _HIGHEST_PRICE), _HIGHEST_PRICE)
    repair(choices, rng, -1)


@function
def change_modes(choices: Choices, rng: Array, changes: int) -> None:
    """Give some activities a mode at random, and let others pay for it."""
    j = -1
    for _ in range(changes):
        j = below(rng, choices.size)
        choices.mode[j] = below(rng, mode_count(choices, j))
    repair(choices, rng, j)


@function
def repair(choices: Choices, rng: Array, spared: int) -> None:
    """A local search. Of a few switches that save, it takes the one that adds least time and work for it."""
    excess, tries = add_up(choices), _REPAIRS_PER_ACTIVITY * choices.size
    while excess and tries > 0:
        best, chosen, chosen_mode = 1e300, -1, 0
        for _ in range(_CANDIDATES):
            j = below(rng, choices.size)
            mode = below(rng, mode_count(choices, j))
            saved, row, old = -more_overspent(choices, j, mode), choices.first[j] + mode, row_of(choices, j)
            loss = choices.time[row] + choices.work[row] - choices.time[old] - choices.work[old]
            if saved > 0 and j != spared and loss / saved < best:
                best, chosen, chosen_mode = loss / saved, j, mode
        tries -= _CANDIDATES
        if chosen >= 0:
            switch(choices, chosen, chosen_mode)
            excess = 0
            for budget in range(len(choices.budget)):
                excess += choices.used[budget] > choices.budget[budget]
