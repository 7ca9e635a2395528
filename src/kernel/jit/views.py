"""How kernels see an array: an address and a shape, indexed without numpy's negative wrap-around.

Every integer element reads as int64, so kernels have one integer type. With NUMBA_BOUNDSCHECK=1 each
index goes through numba's bounds check, which then catches negative ones too.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

I64 = ir.IntType(64)


class ViewType(types.Type):
    def __init__(self, dtype: types.Type, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"View({dtype}, {ndim})")


@register_model(ViewType)
class _ViewModel(models.StructModel):
    def __init__(self, manager: Any, view: ViewType) -> None:
        fields = [("data", types.CPointer(view.dtype)), ("length", types.int64), ("width", types.int64)]
        super().__init__(manager, view, fields)


def make_view(context: Any, builder: Any, view: ViewType, data: Any, length: Any, width: Any) -> Any:
    value = context.get_value_type(view)(ir.Undefined)
    for position, field in enumerate((data, length, width)):
        value = builder.insert_value(value, field, position)
    return value


def tag(builder: Any, access: Any, kind: str) -> Any:
    """Tell LLVM that this load or store overlaps only those of the same kind, so values stay in registers."""
    add = builder.module.add_metadata
    node = add([kind, add(["cutset"]), I64(0)])
    access.set_metadata("tbaa", add([node, node, I64(0)]))
    return access


def element(context: Any, builder: Any, view: Any, indices: list[Any], row: bool = False) -> Any:
    """The address of the element at one index, or at a row and a column, or of a `row`, even an empty one."""
    data, *shape = (builder.extract_value(view, position) for position in range(3))
    if context.enable_boundscheck:
        for axis, index in enumerate(indices):
            cgutils.do_boundscheck(context, builder, index, shape[axis], axis)
    indices = [*indices, I64(0)] if row else indices
    offset = indices[0] if len(indices) == 1 else builder.add(builder.mul(indices[0], shape[1]), indices[1])
    return builder.gep(data, [offset], inbounds=True)


def _indices(builder: Any, kind: types.Type, index: Any) -> list[Any]:
    return cgutils.unpack_tuple(builder, index) if isinstance(kind, types.BaseTuple) else [index]


def _index_type(view: ViewType) -> types.Type:
    return types.int64 if view.ndim == 1 else types.UniTuple(types.int64, 2)


def _widened(dtype: types.Type) -> types.Type:
    return types.int64 if isinstance(dtype, types.Integer) else dtype


@type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    def typer(view: Any, index: Any) -> Any:
        if not isinstance(view, ViewType):
            return None
        if view.ndim == 2 and isinstance(index, types.Integer):
            return ViewType(view.dtype, 1)(view, types.int64)
        return _widened(view.dtype)(view, _index_type(view))

    return typer


@lower_builtin(operator.getitem, ViewType, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    view, result = signature.args[0], signature.return_type
    indices = _indices(builder, signature.args[1], args[1])
    if isinstance(result, ViewType):
        data = element(context, builder, args[0], indices, row=True)
        return make_view(context, builder, result, data, builder.extract_value(args[0], 2), I64(1))
    value = tag(builder, builder.load(element(context, builder, args[0], indices)), str(view.dtype))
    return context.cast(builder, value, view.dtype, result)


@type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    def typer(view: Any, index: Any, value: Any) -> Any:
        return (
            types.none(view, _index_type(view), _widened(view.dtype)) if isinstance(view, ViewType) else None
        )

    return typer


@lower_builtin(operator.setitem, ViewType, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    view, index, given = signature.args
    address = element(context, builder, args[0], _indices(builder, index, args[1]))
    tag(builder, builder.store(context.cast(builder, args[2], given, view.dtype), address), str(view.dtype))
    return context.get_dummy_value()


@type_callable(len)
def _type_len(context: Any) -> Any:
    return lambda view: types.int64 if isinstance(view, ViewType) else None


@lower_builtin(len, ViewType)
def _len(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)
