"""The modes of a problem as arrays, and those of them that are worth keeping."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..jit import Array

_MOST_COMPARED = 16  # modes of one activity; among more, none is looked for that dominates another
_MOST_POOLS = 16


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

    def work_bound(self, capacity: Array) -> int:
        """The least work on a pool of resources, over the pool's capacity. That holds for any pool; it tries
        each resource, all together, and the sets among which the most activities choose."""
        if not capacity.any():
            return 0
        chosen = Counter(map(bytes, self.most(self.demand) > 0)).most_common(_MOST_POOLS)
        sets = [np.frombuffer(members, bool) for members, _ in chosen]
        pools = np.vstack([np.eye(len(capacity), dtype=bool), capacity > 0, *sets]).T
        work = self.least(self.demand.astype(float) @ pools * self.duration[:, None]).sum(axis=0)
        pool = pools[:, (work / np.maximum(1, capacity @ pools)).argmax()]
        exact = self.least((self.demand @ pool).astype(object) * self.duration).sum()  # may pass 64 bits
        return -(-int(exact) // max(1, int(capacity @ pool)))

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
            modes = modes._affordable(capacity)
            kept = ~modes._dominated(rigid)
            if wanted is not None:
                kept |= modes.label == wanted[modes.owner]
            if kept.all():
                return modes
            modes = modes.rows(kept)

    def _affordable(self, capacity: Array) -> Modes:
        """The modes that fit, and leave enough for the cheapest of the others, with the budgets that bind."""
        modes = self
        while True:
            binding = modes.most(modes.cost).sum(axis=0) > modes.budget
            if not binding.all():
                modes = replace(
                    modes, cost=np.ascontiguousarray(modes.cost[:, binding]), budget=modes.budget[binding]
                )
            least = modes.least(modes.cost)
            allowed = least + (modes.budget - least.sum(axis=0))
            kept = (modes.demand <= capacity).all(axis=1) & (modes.cost <= allowed[modes.owner]).all(axis=1)
            kept[modes.first[:-1][~modes.most(kept)]] = True
            if kept.all():
                return modes
            modes = modes.rows(kept)

    def _dominated(self, rigid: Array) -> Array:
        """Of equal modes the first stays. So some undominated mode does for each that goes."""
        dominated, counts = np.zeros(len(self.owner), bool), np.diff(self.first)
        uses = np.packbits(np.column_stack([self.demand > 0, self.cost > 0]), axis=1)
        for gap in range(1, min(counts.max(), _MOST_COMPARED)):
            first = np.flatnonzero(self.owner[gap:] == self.owner[:-gap])
            alike = self.duration[first] == self.duration[first + gap]
            beaten = self._beaten(first[alike | ~rigid[self.owner[first]]], gap, uses)
            dominated[beaten] = True
            dominated[self._beaten(np.setdiff1d(first[alike] + gap, beaten, True), -gap, uses)] = True
        return dominated

    def _beaten(self, rows: Array, gap: int, uses: Array) -> Array:
        """Those `gap` away from these rows that need no less of anything. The bits of `uses` settle most."""
        rows = rows[~(uses[rows] & ~uses[rows + gap]).any(axis=1)]
        for table in (self.demand, self.cost):
            rows = rows[(table[rows] <= table[rows + gap]).all(axis=1)]
        return rows + gap
