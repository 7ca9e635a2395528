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
from .compiling import GENERAL, function, inline
from .lanes import LANES, at_least, equal, load, only, store
from .loading import kernel
from .state import Array, Form, State, matrix, part, scalar, vector
from .stopwatch import Stopwatch

__all__ = [
    "GENERAL",
    "LANES",
    "Array",
    "Form",
    "State",
    "Stopwatch",
    "add_member",
    "at_least",
    "bit_length",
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
