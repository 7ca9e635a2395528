"""The modes of a problem as arrays, and those of them that are worth keeping."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..jit import Array

_MOST_COMPARED = 16  # modes of one activity; among more, none is looked for that dominates another


@dataclass(frozen=True)
class Modes:
    """A row for each mode, by activity and then by duration. Every activity has at least one."""

    owner: Array
    label: Array  # its index in the project
    duration: Array
    demand: Array  # [mode, resource], nothing for a milestone
    cost: Array  # [mode, budget]
    budget: Array

    @cached_property
    def first(self) -> Array:
        """Activity j has the rows from first[j] to first[j + 1]."""
        return self.owner.searchsorted(np.arange(self.owner[-1] + 2))

    def least(self, column: Array) -> Array:
        return np.minimum.reduceat(column, self.first[:-1])

    def most(self, column: Array) -> Array:
        return np.maximum.reduceat(column, self.first[:-1])

    def rows(self, rows: Array) -> Modes:
        columns = self.owner, self.label, self.duration, self.demand, self.cost
        return Modes(*(column[rows] for column in columns), self.budget)  # type: ignore[call-arg]

    def take(self, activities: Array) -> Modes:
        counts = np.diff(self.first)[activities]
        owner = np.repeat(np.arange(len(activities)), counts)
        rows = np.arange(len(owner)) + (self.first[activities] - counts.cumsum() + counts)[owner]
        return replace(self.rows(rows), owner=owner)

    def useful(self, capacity: Array, rigid: Array, wanted: Array | None = None) -> Modes:
        """Without modes that cannot be afforded or are dominated, and budgets that cannot bind (Sprecher,
        Hartmann and Drexl). An activity that has no mode left keeps one, which then shows the fault.

        A `rigid` activity's finish must wait for something, so a shorter mode may not do for a longer one.
        The labels `wanted`, one for each activity, count as dominated by none.
        """
        modes = self
        while True:
            binding = modes.most(modes.cost).sum(axis=0) > modes.budget
            if not binding.all():
                modes = replace(
                    modes, cost=np.ascontiguousarray(modes.cost[:, binding]), budget=modes.budget[binding]
                )
            least = modes.least(modes.cost)
            extra, spare = modes.cost - least[modes.owner], modes.budget - least.sum(axis=0)
            kept = (modes.demand <= capacity).all(axis=1) & (extra <= spare).all(axis=1)
            if kept.all():
                kept = ~modes._dominated(rigid)
                if wanted is not None:
                    kept |= modes.label == wanted[modes.owner]
            kept[modes.first[:-1][~modes.most(kept)]] = True
            if kept.all():
                return modes
            modes = modes.rows(kept)

    def _dominated(self, rigid: Array) -> Array:
        """Of equal modes the first stays. So some undominated mode does for each that goes."""
        table = np.column_stack([self.duration, self.demand, self.cost])
        dominated, counts = np.zeros(len(table), bool), np.diff(self.first)
        for gap in range(1, min(counts.max(), _MOST_COMPARED)):
            change = table[gap:] - table[:-gap]
            rivals = (self.owner[gap:] == self.owner[:-gap]) & (
                (change[:, 0] == 0) | ~rigid[self.owner[gap:]]
            )
            worse = rivals & (change >= 0).all(axis=1)
            dominated[gap:] |= worse
            dominated[:-gap] |= rivals & ~worse & (change <= 0).all(axis=1)
        return dominated
