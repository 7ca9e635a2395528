"""The cutset store: states of the tree from which no schedule can end in time.

An entry says: with this set of activities started, and these of them still running for so long, the rest
takes at least `slack`. That is a fact about the project alone. It holds for any clock time, upper bound
and starting node, so a tree keeps its store from one search to the next, and forgetting an entry
only costs time.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import (
    Array,
    State,
    inline,
    kernel,
    matrix,
    members,
    scalar,
    shift_right,
    vector,
    wrapping_multiply,
)
from ..kernel.packing import copy
from ..kernel.rng import GOLDEN
from .plan import Plan

STORE_BYTES = 384 * 2**20
# An entry is a run of words: the next entry of its set or 0, the slack, the number of running activities,
# and for each of those `remaining time << _ID_BITS | activity`.
_NEXT, _SLACK, _COUNT, _RUNNING = range(4)
_ID_BITS = 20
_ID_MASK = (1 << _ID_BITS) - 1


class Store(State):
    """An open-addressing table from started sets to chains of entries, within `limit` bytes."""

    keys: Array = matrix(words=True)
    heads: Array = vector(np.int32)  # a chain's first entry; 0 marks a free slot
    entries: Array = vector()
    sets: int = scalar()
    top: int = scalar()
    old_keys: Array = matrix(words=True)  # only while the table grows
    old_heads: Array = vector(np.int32)

    def __init__(self, plan: Plan, limit: int = STORE_BYTES) -> None:
        super().__init__(plan.form)
        self.limit, self._words = limit, len(plan.everything)
        self._new_table(1024)
        self.entries, self.top = np.empty(min(8192, limit // 32) + 2 * plan.size, np.int64), 1

    def _new_table(self, slots: int) -> None:
        self.keys, self.heads = np.empty((slots, self._words), np.int64), np.zeros(slots, np.int32)

    def grow_table(self, factor: int) -> None:
        self.old_keys, self.old_heads = self.keys, self.heads
        self._new_table(factor * len(self.heads))
        _rehash(self)
        self.old_keys, self.old_heads = self.keys, self.heads

    def make_room(self) -> None:
        """Grow whichever part is full, or forget everything if that would pass the limit."""
        table = self.keys.nbytes + self.heads.nbytes
        spare = self.limit - table - self.entries.nbytes
        if 2 * self.sets >= len(self.heads):
            factor = 4 if table < spare // 32 else 2
            if factor * table <= spare:
                self.grow_table(factor)
                return
        elif 2 * self.entries.nbytes <= spare:
            # Pages cost nothing until they are written, so past a small size one step takes all.
            words = 8 * len(self.entries) if self.top < 2**17 else self.limit
            entries = np.empty(min(words, spare * 3 // 4 // 8), np.int64)
            entries[: self.top] = self.entries[: self.top]
            self.entries = entries
            return
        self.heads[:] = 0
        self.sets, self.top = 0, 1


@inline
def has_room(store: Store, size: int) -> bool:
    return 2 * store.sets < len(store.heads) and store.top + _RUNNING + size <= len(store.entries)


@inline
def _slot(store: Store, started: Array) -> int:
    """The slot that holds this set, or else the free one where it belongs."""
    mixed = 0
    for word in range(len(started)):
        mixed = wrapping_multiply(mixed ^ started[word] ^ shift_right(started[word], 32), GOLDEN)
    slot = shift_right(mixed, 32) * len(store.heads) >> 32
    while store.heads[slot]:
        differences = 0
        for word in range(len(started)):
            differences |= store.keys[slot, word] ^ started[word]
        if not differences:
            break
        slot = slot + 1 & len(store.heads) - 1
    return slot


@kernel
def _rehash(store: Store) -> None:
    for old in range(len(store.old_heads)):
        if store.old_heads[old]:
            slot = _slot(store, store.old_keys[old])
            store.heads[slot] = store.old_heads[old]
            copy(store.old_keys[old], store.keys[slot])


@inline
def cutset_dominates(store: Store, started: Array, finish: Array, time: int, upper: int) -> bool:
    """Whether a stored state shows that this one cannot end before `upper`.

    Place the stored state at time `upper - slack`, from where it cannot end before `upper`. If that is
    no later than `time`, and its running activities end by `time` or no later than they do here, then
    every way to go on from here is open to it too.
    """
    slot, entries = _slot(store, started), store.entries
    previous, entry = 0, store.heads[slot]
    while entry:
        placed = upper - entries[entry + _SLACK]
        late = placed > time
        for item in range(entry + _RUNNING, entry + _RUNNING + entries[entry + _COUNT]):
            late |= placed + (entries[item] >> _ID_BITS) > max(time, finish[entries[item] & _ID_MASK])
        if not late:
            if previous:  # to the front: an entry that cut once tends to cut again
                entries[previous + _NEXT] = entries[entry + _NEXT]
                entries[entry + _NEXT], store.heads[slot] = store.heads[slot], entry
            return True
        previous, entry = entry, entries[entry + _NEXT]
    return False


@inline
def remember(store: Store, started: Array, running: Array, finish: Array, time: int, upper: int) -> None:
    """Record that this state cannot end before `upper`. The caller has checked `has_room`."""
    slot, entries, entry = _slot(store, started), store.entries, store.top
    if not store.heads[slot]:
        store.sets += 1
        copy(started, store.keys[slot])
    item = entry + _RUNNING
    for j in members(running):
        entries[item] = finish[j] - time << _ID_BITS | j
        item += 1
    entries[entry + _NEXT], entries[entry + _SLACK] = store.heads[slot], upper - time
    entries[entry + _COUNT] = item - entry - _RUNNING
    store.heads[slot], store.top = entry, item
