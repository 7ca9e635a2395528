"""Sets of activities as rows of 64-bit words, for use inside kernels."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model

from .compiling import inline
from .state import Array
from .views import I64, ViewType, tag

_ZERO_IS_DEFINED = ir.IntType(1)(0)


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """The position of the lowest set bit, or 64."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(args[0], _ZERO_IS_DEFINED)


@intrinsic
def bit_length(typing: Any, word: Any) -> Any:
    """One more than the position of the highest set bit, or 0."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sub(I64(64), builder.ctlz(args[0], _ZERO_IS_DEFINED))

    return types.int64(types.int64), emit


@intrinsic
def shift_right(typing: Any, word: Any, count: Any) -> Any:
    """`word >> count` that fills with zeros, for a count below 64."""
    return types.int64(types.int64, types.int64), lambda _, builder, __, args: builder.lshr(*args)


@intrinsic
def wrapping_add(typing: Any, word: Any, other: Any) -> Any:
    """Addition modulo 2**64. With `+`, `-` or `*`, numba lets LLVM assume that there is no overflow."""
    return types.int64(types.int64, types.int64), lambda _, builder, __, args: builder.add(*args)


@intrinsic
def wrapping_multiply(typing: Any, word: Any, other: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _, builder, __, args: builder.mul(*args)


@inline
def has_member(row: Array, member: int) -> bool:
    return row[_word(row, member)] >> (member & 63) & 1 != 0


@inline
def add_member(row: Array, member: int) -> None:
    row[_word(row, member)] |= 1 << (member & 63)


@inline
def remove_member(row: Array, member: int) -> None:
    row[_word(row, member)] &= ~(1 << (member & 63))


@inline
def _word(row: Array, member: int) -> int:
    return 0 if len(row) == 1 else member >> 6  # a constant in narrow states


class _Members(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("Members", types.int64)


@register_model(_Members)
class _MembersModel(models.StructModel):
    def __init__(self, manager: Any, iterator: _Members) -> None:
        cell = types.EphemeralPointer(types.int64)
        fields = [
            ("data", types.CPointer(types.int64)),
            ("length", types.int64),
            ("at", cell),
            ("rest", cell),
        ]
        super().__init__(manager, iterator, fields)


@intrinsic
def members(typing: Any, row: Any) -> Any:
    """Iterate over a set in rising order. Each word is read once, when the loop reaches it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        iterator = context.make_helper(builder, signature.return_type)
        iterator.data, iterator.length = builder.extract_value(args[0], 0), builder.extract_value(args[0], 1)
        iterator.at = cgutils.alloca_once_value(builder, I64(0))
        iterator.rest = cgutils.alloca_once_value(builder, tag(builder, builder.load(iterator.data), "int64"))
        return iterator._getvalue()

    return _Members()(ViewType(types.int64, 1)), emit


@lower_builtin("iternext", _Members)
@iternext_impl(RefType.UNTRACKED)
def _next_member(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    iterator = context.make_helper(builder, signature.args[0], args[0])
    test, advance, found = (builder.append_basic_block(name) for name in ("test", "advance", "found"))
    builder.branch(test)

    builder.position_at_end(test)
    at, rest = builder.load(iterator.at), builder.load(iterator.rest)
    following = builder.add(at, I64(1), flags=["nuw"])
    more = builder.icmp_unsigned("<", following, iterator.length)
    builder.cbranch(builder.and_(cgutils.is_null(builder, rest), more), advance, found)

    builder.position_at_end(advance)
    builder.store(following, iterator.at)
    builder.store(tag(builder, builder.load(builder.gep(iterator.data, [following])), "int64"), iterator.rest)
    builder.branch(test)

    builder.position_at_end(found)
    result.set_valid(cgutils.is_not_null(builder, rest))
    result.yield_(builder.add(builder.shl(at, I64(6)), builder.cttz(rest, _ZERO_IS_DEFINED)))
    builder.store(builder.and_(rest, builder.sub(rest, I64(1))), iterator.rest)
