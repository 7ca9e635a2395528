"""The thin layer between the solvers and numba: compiling, kernel state, bit sets and SIMD lanes."""

from .bits import (
    add_member,
    bit_length,
    has_member,
    lowest_bit,
    members,
    remove_member,
    shift_right,
    wrapping_add,
    wrapping_multiply,
)
from .compiling import clock, function, inline, kernel
from .lanes import LANES, at_least, equal, load, only, store
from .state import Array, State, matrix, part, scalar, vector

__all__ = [
    "LANES",
    "Array",
    "State",
    "add_member",
    "at_least",
    "bit_length",
    "clock",
    "equal",
    "function",
    "has_member",
    "inline",
    "kernel",
    "load",
    "lowest_bit",
    "matrix",
    "members",
    "only",
    "part",
    "remove_member",
    "scalar",
    "shift_right",
    "store",
    "vector",
    "wrapping_add",
    "wrapping_multiply",
]
