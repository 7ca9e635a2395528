"""What depends on an activity's mode, and the sums of such amounts that are limited.

An amount's variable is its rank among the values that the activity's modes give it, so a literal says "at
least this much" whichever mode is the cause. Clauses tie these variables to the modes: see `channels`.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array, State, function, inline, matrix, part, scalar, vector
from .bounds import REASON_SHIFT, SUM, VIEW_SHIFT, Bounds, assert_literal, starts_by, time_of

LOWER_VIEWS = 0x5555555555555555


class Amounts(State):
    """The quantities are the demands for the `resources`, and then the sums. Without modes there are none."""

    bounds: Bounds = part(Bounds)
    size: int = scalar()
    resources: int = scalar()
    quantities: int = scalar()
    first: Array = vector()
    value: Array = matrix()  # [first[j] + rank, quantity]
    unit: Array = matrix(words=True)  # one unit of each resource, packed
    fixed: Array = vector()  # per quantity: a sum's limit is this, and `rate` for each period of the deadline
    rate: Array = vector()
    deadline: int = scalar()

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds.form)
        self.bounds = bounds

    def fill(self, first: Array, value: Array, unit: Array, fixed: Array, rate: Array) -> None:
        self.size, self.resources, self.quantities = len(first) - 1, len(unit), value.shape[1]
        self.first, self.value, self.unit = first, value, unit
        self.fixed, self.rate = (np.append(np.zeros(len(unit), np.int64), column) for column in (fixed, rate))


@inline
def variable(amounts: Amounts, j: int, quantity: int) -> int:
    """After the starts and the finishes, each quantity has a block of variables of the same length."""
    return (2 + quantity) * amounts.bounds.ends + j


@inline
def amount_under(amounts: Amounts, literals: Array, j: int, quantity: int) -> int:
    """The least amount, given a literal for each view."""
    return amounts.value[amounts.first[j] + time_of(literals[2 * variable(amounts, j, quantity)]), quantity]


@inline
def propagate_sums(amounts: Amounts) -> bool:
    moved, words = amounts.bounds.moved, amounts.bounds.ends >> 5
    for quantity in range(amounts.resources, amounts.quantities):
        changed = 0
        for word in range((2 + quantity) * words, (3 + quantity) * words):
            changed, moved[word] = changed | moved[word] & LOWER_VIEWS, 0
        if changed and not _propagate_sum(amounts, quantity):
            return False
    return True


@function
def set_deadline(amounts: Amounts, deadline: int) -> None:
    amounts.deadline = deadline
    for quantity in range(amounts.resources, amounts.quantities):
        amounts.bounds.moved[variable(amounts, 0, quantity) >> 5] |= 1


@function
def slack(amounts: Amounts, literals: Array, quantity: int) -> int:
    left = amounts.fixed[quantity] + amounts.rate[quantity] * amounts.deadline
    for j in range(amounts.size):
        left -= amount_under(amounts, literals, j, quantity)
    return left


@inline
def _propagate_sum(amounts: Amounts, quantity: int) -> bool:
    """No activity can take more than the least amounts of the others leave."""
    bounds, left = amounts.bounds, slack(amounts, amounts.bounds.bound, quantity)
    for j in range(amounts.size):
        own, first = variable(amounts, j, quantity), amounts.first[j]
        low, high = bounds.edge[2 * own], bounds.edge[2 * own + 1]
        rank, most = high, amounts.value[first + low, quantity] + left
        while rank >= low and amounts.value[first + rank, quantity] > most:
            rank -= 1
        if rank < high and not assert_literal(
            bounds, starts_by(own, rank), quantity << REASON_SHIFT | SUM, j
        ):
            return False
    return True


@function
def overspent_without(amounts: Amounts, literals: Array, literal: int, quantity: int) -> int:
    """By how much a sum would pass its limit if this upper bound of an amount did not hold."""
    j = (literal >> VIEW_SHIFT + 1) - variable(amounts, 0, quantity)
    more = amounts.value[amounts.first[j] + time_of(literal) + 1, quantity]
    return more - amount_under(amounts, literals, j, quantity) - slack(amounts, literals, quantity)
