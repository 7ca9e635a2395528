"""The weights that give the best remaining-work bound for one state, from the feasible-set LP.

The LP covers each activity's remaining time with sets that can run together, in the least total time
(Mingozzi et al.). Its duals are the weights. Floating point only proposes them: they are rounded to
integers, and their scale is the weight of the heaviest feasible set, found by a complete search.

This is a small revised simplex with column generation because a solve takes a fraction of a
millisecond, less than one call into an LP library, and the tree solves dozens on the way.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array, State, function, kernel, lowest_bit, matrix, part, scalar, vector
from ..kernel.packing import copy, fits, take
from .plan import can_overlap
from .weights import MAX_SCALE, Weights, adopt

ROWS = 62  # activities in one LP, so that a set of them fits a word; a state with more left gets none
_ONE = 55_440  # a dual of 1; its many divisors keep the usual fractions exact
_PIVOTS_PER_ROW = 8


class Program(State):
    weights: Weights = part(Weights)
    rows: int = scalar()
    activity: Array = vector()
    cover: Array = vector(np.float64)  # the right-hand side, and then the basic solution
    inverse: Array = matrix(np.float64)
    dual: Array = vector(np.float64)
    column: Array = vector(np.float64)
    price: Array = vector()  # the rounded duals
    partners: Array = vector()  # for each row, the rows that can overlap it
    heaviest: int = scalar()  # the set that `_heaviest_set` found
    steps: int = scalar()  # of that search, in all
    allowed: Array = vector()  # its stack
    taken: Array = vector()
    total: Array = vector()
    free: Array = matrix(words=True)

    def __init__(self, weights: Weights) -> None:
        super().__init__(weights.form)
        self.weights, self._needy = weights, weights.plan.need.any(axis=1)
        integers = np.zeros((6, ROWS + 1), np.int64)
        self.activity, self.price, self.partners, self.allowed, self.taken, self.total = integers
        self.cover, self.dual, self.column = np.zeros((3, ROWS))
        self.inverse = np.zeros((ROWS, ROWS))
        self.free = np.zeros((ROWS + 1, len(weights.plan.net.full)), np.int64)

    def fit(self, remaining: Array, steps: int) -> None:
        """Add weights fitted to these remaining times, unless that takes more than about `steps`."""
        if np.count_nonzero(remaining) > ROWS:
            return
        chosen = (self._needy | (remaining > 0)).nonzero()[0]
        if len(chosen) > ROWS:
            chosen = chosen[(-remaining[chosen]).argsort(kind="stable")[:ROWS]]
        self.rows = rows = len(chosen)
        self.activity[:rows] = chosen
        # Finished activities keep a sliver, so that they too get what weight is left for them.
        self.cover[:rows] = remaining[chosen] + self.weights.plan.duration[chosen] * _SLIVERS[:rows]
        _solve(self, self.steps + steps)


_SLIVERS = 1e-3 * (1 + np.sqrt(np.arange(2, ROWS + 2) * np.pi) % 1)  # all different, against cycling


@kernel
def _solve(program: Program, limit: int) -> bool:
    _start_basis(program)
    for _ in range(_PIVOTS_PER_ROW * program.rows):
        for row in range(program.rows):
            program.price[row] = int(min(max(program.dual[row], 0.0), 2.0) * _ONE + 0.5)
        scale = _heaviest_set(program, limit)
        if scale < 0:
            return False
        if scale <= _ONE + program.rows or not _pivot(program):
            break
    else:
        return False
    if not 0 < scale <= MAX_SCALE:
        return False
    weights = program.weights
    for j in range(weights.plan.size):
        weights.trial[j] = 0
    for row in range(program.rows):
        weights.trial[program.activity[row]] = program.price[row]
    adopt(weights, scale)
    return True


@function
def _start_basis(program: Program) -> None:
    """Every activity runs alone."""
    for row in range(program.rows):
        program.dual[row], program.partners[row] = 1.0, 0
        for other in range(program.rows):
            program.inverse[row, other] = 1.0 if row == other else 0.0
        for other in range(row):
            if can_overlap(program.weights.plan, program.activity[row], program.activity[other]):
                program.partners[row] |= 1 << other
                program.partners[other] |= 1 << row


@function
def _pivot(program: Program) -> bool:
    """Bring the heaviest set into the basis."""
    inverse, column, leaving, gain = program.inverse, program.column, -1, -1.0
    for row in range(program.rows):
        entry, rest = 0.0, program.heaviest
        while rest:
            entry += inverse[row, lowest_bit(rest)]
            rest &= rest - 1
        column[row] = entry
        gain += entry
        if entry > 1e-7 and (
            leaving < 0 or program.cover[row] * column[leaving] < program.cover[leaving] * entry
        ):
            leaving = row
    if leaving < 0:
        return False
    pivot_row, pivot = inverse[leaving], column[leaving]
    program.cover[leaving] /= pivot
    for k in range(program.rows):
        pivot_row[k] /= pivot
        program.dual[k] -= gain * pivot_row[k]
    for row in range(program.rows):
        factor = column[row]
        if row != leaving and abs(factor) > 1e-12:
            program.cover[row] -= factor * program.cover[leaving]
            for k in range(program.rows):
                inverse[row, k] -= factor * pivot_row[k]
    program.steps += program.rows * program.rows // 16
    return True


@function
def _heaviest_set(program: Program, limit: int) -> int:
    """The greatest price of a set that can run together, or -1 if the search ran out of steps."""
    plan, best, depth = program.weights.plan, 0, 0
    program.allowed[0] = program.taken[0] = program.total[0] = 0
    for row in range(program.rows):
        if program.price[row]:
            program.allowed[0] |= 1 << row
    copy(plan.net.full, program.free[0])
    while depth >= 0:
        allowed = program.allowed[depth]
        if not allowed:
            depth -= 1
            continue
        program.steps += 1
        if program.steps > limit:
            return -1
        row = lowest_bit(allowed)
        program.allowed[depth] = allowed & allowed - 1
        free = program.free[depth + 1]
        copy(program.free[depth], free)
        take(plan.need[program.activity[row]], free)
        total, taken = program.total[depth] + program.price[row], program.taken[depth] | 1 << row
        if total > best:
            best, program.heaviest = total, taken
        rest, allowed, hope = allowed & program.partners[row], 0, total
        while rest:
            other = lowest_bit(rest)
            rest &= rest - 1
            fit = int(fits(plan.need[program.activity[other]], free, plan.net.guard))
            allowed, hope = allowed | fit << other, hope + fit * program.price[other]
        if hope > best:
            depth += 1
            program.allowed[depth], program.taken[depth], program.total[depth] = allowed, taken, total
    return best
