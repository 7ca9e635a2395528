"""The variables of a network's modes, and the clauses that tie them together.

Each activity has its mode's index, which orders the modes by duration, a flag for each mode, and its amounts.
"""

from __future__ import annotations

import numpy as np

from ..kernel.general.modes import Modes
from ..kernel.general.network import GeneralNetwork
from ..kernel.jit import Array
from .bounds import at_least_all, at_most_all
from .sums import sums

NOTHING = -1  # in place of a literal


class Channels:
    """Its variables follow the starts and the finishes, in blocks of `stride`; the flags come last."""

    def __init__(self, net: GeneralNetwork, modes: Modes, deadline: int, stride: int) -> None:
        self.modes, self._stride = modes, stride
        amounts, self.fixed, self.rate = sums(modes, net.capacity, deadline)
        self.value, self._rank = _ranked(modes, np.column_stack([modes.demand, amounts]))
        self.index_base = (2 + self.value.shape[1]) * stride
        self._own = np.arange(len(modes.owner)) - modes.first[modes.owner]
        self.flags = self.index_base + stride + np.arange(len(modes.owner))
        self.cheapest = (
            self._own[np.lexsort((self._rank[:, -1], modes.owner))[modes.first[:-1]]]
            if amounts.size
            else 0 * modes.first[1:]
        )

    def lowest(self) -> Array:
        only = np.diff(self.modes.first)[self.modes.owner] == 1
        return np.append(np.zeros(self.flags[0] - 2 * self._stride, np.int64), only)

    def highest(self) -> Array:
        return self._in_place(
            self.modes.most(self._rank), self.modes.most(self._own), np.ones_like(self._own)
        )

    def values(self, choice: Array) -> Array:
        return self._in_place(
            self._rank[self.modes.first[:-1] + choice], choice, self._own == choice[self.modes.owner]
        )

    def owners(self) -> Array:
        each = np.arange(len(self.modes.first) - 1)
        return self._in_place(np.repeat(each[:, None], self.value.shape[1], axis=1), each, self.modes.owner)

    def _in_place(self, ranks: Array, index: Array, flags: Array) -> Array:
        blocks = np.zeros((ranks.shape[1] + 1, self._stride), np.int64)
        blocks[:-1, : len(index)], blocks[-1, : len(index)] = ranks.T, index
        return np.append(blocks, flags)

    def index_from(self) -> Array:
        """For each mode, the literal that the index is at least its own."""
        return at_least_all(self.index_base + self.modes.owner, self._own)

    def index_up_to(self) -> Array:
        return at_most_all(self.index_base + self.modes.owner, self._own)

    def clauses(self) -> tuple[Array, Array]:
        """The literals of all the clauses in a row, and the size of each."""
        modes, own, rank, flags = self.modes, self._own, self._rank, self.flags
        index, last = self.index_base + modes.owner, np.diff(modes.first)[modes.owner] - 1
        on, off = at_least_all(flags, 1), at_most_all(flags, 0)
        below = np.where(own > 0, at_most_all(index, own - 1), NOTHING)
        above = np.where(own < last, at_least_all(index, own + 1), NOTHING)
        rows, quantity = np.nonzero(rank)
        reaches = at_least_all((2 + quantity) * self._stride + modes.owner[rows], rank[rows, quantity])
        tables = [
            np.column_stack([on, below, above])[last > 0],
            np.column_stack([off, self.index_from()])[own > 0],
            np.column_stack([off, self.index_up_to()])[own < last],
            np.column_stack([off[rows], reaches]),
        ]
        # An amount reaches a rank unless a mode with a lower one is picked.
        reaches, once = np.unique(reaches, return_index=True)
        rows, quantity = rows[once], quantity[once]
        for count in np.unique(last[rows] + 1).tolist():
            these = last[rows] + 1 == count
            others = (rows - own[rows])[these, None] + np.arange(count)
            lower = rank[others, quantity[these, None]] < rank[rows, quantity][these, None]
            tables.append(np.column_stack([reaches[these], np.where(lower, on[others], NOTHING)]))
        literals = np.concatenate([table.ravel() for table in tables])
        return literals[literals != NOTHING], np.concatenate(
            [(table != NOTHING).sum(axis=1) for table in tables]
        )


def _ranked(modes: Modes, amounts: Array) -> tuple[Array, Array]:
    """For each quantity: each activity's different values in rising order, and each mode's rank among
    them."""
    order = amounts.argsort(axis=0, kind="stable")
    order = np.take_along_axis(order, modes.owner[order].argsort(axis=0, kind="stable"), axis=0)
    columns, own_first = np.arange(amounts.shape[1]), modes.first[modes.owner]
    rising = amounts[order, columns]
    steps = (np.diff(rising, axis=0, prepend=rising[:1]) != 0).cumsum(axis=0)
    steps -= steps[own_first]
    value, rank = np.zeros((2, *amounts.shape), np.int64)
    value[own_first[:, None] + steps, columns], rank[order, columns] = rising, steps
    return value, rank
