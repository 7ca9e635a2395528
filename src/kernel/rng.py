"""SplitMix64 for kernels. Its state is a one-element array, so threads and seeds behave."""

from __future__ import annotations

import hashlib

import numpy as np

from .jit import Array, inline, shift_right, wrapping_add, wrapping_multiply

GOLDEN = 0x9E3779B97F4A7C15 - 2**64
_MIX_1 = 0xBF58476D1CE4E5B9 - 2**64
_MIX_2 = 0x94D049BB133111EB - 2**64


def new_rng(*seeds: object) -> Array:
    return np.frombuffer(hashlib.blake2b(repr(seeds).encode(), digest_size=8).digest(), np.int64).copy()


@inline
def below(rng: Array, limit: int) -> int:
    """A random integer in `range(limit)`, for a limit under 2**31."""
    rng[0] = wrapping_add(rng[0], GOLDEN)
    mixed = wrapping_multiply(rng[0] ^ shift_right(rng[0], 30), _MIX_1)
    mixed = wrapping_multiply(mixed ^ shift_right(mixed, 27), _MIX_2)
    return shift_right(mixed, 32) * limit >> 32
