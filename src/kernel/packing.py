"""Resource amounts packed into as few words as they need, so that one subtraction tests a fit.

Each resource has a field with a guard bit on top. In a row of free capacity all guard bits are set, and
taking more than a field holds borrows its guard bit and leaves the other fields alone.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, inline


def pack(capacities: list[int], demand: Array) -> tuple[Array, Array, Array]:
    """Each activity's packed need, the packed row of full capacity, and the guard bits."""
    shifts, firsts = [], [0]  # of each resource's field, and each word's first resource
    full, guard, used = [0], [0], 0
    for resource, capacity in enumerate(capacities):
        bits = capacity.bit_length()
        if used + bits + 1 > 63:
            firsts.append(resource)
            full.append(0)
            guard.append(0)
            used = 0
        shifts.append(used)
        guard[-1] |= 1 << used + bits
        full[-1] |= (capacity | 1 << bits) << used
        used += bits + 1
    need = (
        np.add.reduceat(demand << shifts, firsts, axis=1) if shifts else np.zeros((len(demand), 1), np.int64)
    )
    return need, np.array(full, np.int64), np.array(guard, np.int64)


def pack_free(capacity: Array, supply: Array) -> Array:
    """Rows of free capacity with these amounts."""
    amounts, _, guard = pack(capacity.tolist(), supply)
    return amounts | guard


@inline
def fits(need: Array, free: Array, guard: Array) -> bool:
    word = 0
    while word < len(guard) and (free[word] - need[word]) & guard[word] == guard[word]:
        word += 1
    return word == len(guard)


@inline
def take(need: Array, free: Array) -> None:
    for word in range(len(need)):
        free[word] -= need[word]


@inline
def give_back(need: Array, free: Array) -> None:
    for word in range(len(need)):
        free[word] += need[word]


@inline
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]
