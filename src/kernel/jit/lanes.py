"""Vectors of 32 integers for use inside kernels. LLVM maps them to whatever SIMD the processor has.

`+`, `-` and `*` work lane by lane, with another vector or one integer on the right.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .views import I64, element, tag

LANES = 32
_I32 = ir.IntType(32)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)


class _Lanes(types.Type):
    def __init__(self, dtype: types.Integer) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.IntType(lanes.dtype.bitwidth), LANES))


def _address(context: Any, builder: Any, lanes: _Lanes, row: Any, first: Any) -> Any:
    element(context, builder, row, [builder.add(first, I64(LANES - 1))])  # for its bounds check
    return builder.bitcast(
        element(context, builder, row, [first]), context.get_value_type(lanes).as_pointer()
    )


def _operands(context: Any, builder: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    (lanes, other), (left, right) = signature.args, args
    if not isinstance(other, _Lanes):
        one = builder.insert_element(left, context.cast(builder, right, other, lanes.dtype), _I32(0))
        right = builder.shuffle_vector(one, one, ir.VectorType(_I32, LANES)(None))
    return left, right


@intrinsic
def load(typing: Any, row: Any, first: Any) -> Any:
    """The 32 elements of `row` from index `first` on."""
    lanes = _Lanes(row.dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return tag(builder, builder.load(_address(context, builder, lanes, *args), align=1), str(row.dtype))

    return lanes(row, types.int64), emit


@intrinsic
def store(typing: Any, row: Any, first: Any, values: Any) -> Any:
    """Write `values` into `row` from index `first` on."""
    lanes = _Lanes(row.dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, lanes, args[0], args[1])
        tag(builder, builder.store(args[2], address, align=1), str(row.dtype))
        return context.get_dummy_value()

    return types.none(row, types.int64, lanes), emit


@intrinsic
def at_least(typing: Any, values: Any, limits: Any) -> Any:
    """A bit for each lane whose value reaches its limit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compare = builder.icmp_signed if values.dtype.signed else builder.icmp_unsigned
        flags = compare(">=", *_operands(context, builder, signature, args))
        return builder.zext(builder.bitcast(flags, _I32), I64)

    return types.int64(values, limits), emit


@intrinsic
def equal(typing: Any, values: Any, others: Any) -> Any:
    """One in each lane where the two agree, zero elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_signed("==", *_operands(context, builder, signature, args))
        return builder.zext(flags, args[0].type)

    return values(values, others), emit


@intrinsic
def only(typing: Any, bits: Any, values: Any, others: Any) -> Any:
    """`values` in the lanes that the low 32 of `bits` name, `others` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.bitcast(builder.trunc(args[0], _I32), _FLAGS), args[1], args[2])

    return values(types.int64, values, values), emit


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def infer(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, _Lanes) else None

    @lower_builtin(operation, _Lanes, _Lanes)
    @lower_builtin(operation, _Lanes, types.Integer)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*_operands(context, builder, signature, args))


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.mul, "mul")
