"""`State`: named arrays and integers that Python owns and kernels read and write through one pointer.

A named tuple of thirty arrays becomes two hundred machine arguments at every call, which makes small
functions slow to compile and to run, and it cannot hold a counter that changes. A `State` is a table of
addresses and integers, and `tree.level += 1` or `tree.done[level]` mean the same on both sides.
"""

from __future__ import annotations

from array import array
from copy import copy
from ctypes import c_ssize_t
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any, ClassVar, Self

import numba
import numpy as np
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)
from numpy.typing import NDArray

from .views import I64, ViewType, make_view, tag

Array = NDArray[Any]


class Form(Flag):
    """Kernels are compiled apart for each form of their state, so that one source serves every case.

    In a narrow state, sets and packed resources fit one machine word, and the loops over words vanish.
    A general one is of a project beyond the textbook problem: see `compiling.GENERAL`.
    """

    PLAIN = 0
    NARROW = auto()
    GENERAL = auto()


# An array's address is the first field of numpy's C struct. `.ctypes.data` is slow enough to show.
_word_at, _DATA = c_ssize_t.from_address, object.__basicsize__


class _Field:
    slots = 1

    def __set_name__(self, owner: type[State], name: str) -> None:
        self.name = name
        self.slot = sum(field.slots for field in _fields(owner).values() if hasattr(field, "slot"))


class _Scalar(_Field):
    def __get__(self, state: State, owner: type) -> int:
        return state._table[self.slot]

    def __set__(self, state: State, value: int) -> None:
        state._table[self.slot] = value


@dataclass
class _Array(_Field):
    dtype: np.dtype
    ndim: int
    words: bool
    slots = 3

    def __set__(self, state: State, value: Array) -> None:
        shape = value.shape
        if value.dtype != self.dtype or len(shape) != self.ndim or not value.flags.c_contiguous:
            raise TypeError(f"{self.name} must be a contiguous {self.ndim}-D array of {self.dtype}")
        if self.words and state.narrow and shape[-1] != 1:
            raise TypeError(f"{self.name} must be one word wide in a narrow state")
        state.__dict__[self.name] = value
        table, slot = state._table, self.slot
        table[slot], table[slot + 1], table[slot + 2] = _word_at(id(value) + _DATA).value, shape[0], shape[-1]


@dataclass
class _Part(_Field):
    kind: type[State]

    def __set__(self, state: State, value: State) -> None:
        if not isinstance(value, self.kind) or state.general != value.general or state.narrow > value.narrow:
            raise TypeError(f"{self.name} must be a {self.kind.__name__} of its owner's form")
        state.__dict__[self.name] = value
        state._table[self.slot] = value.address


def scalar() -> Any:
    """An int64 field, zero at first."""
    return _Scalar()


def vector(dtype: type = np.int64, *, words: bool = False) -> Any:
    """A 1-D array field. `words` says that its last axis has length one whenever the state is narrow."""
    return _Array(np.dtype(dtype), 1, words)


def matrix(dtype: type = np.int64, *, words: bool = False) -> Any:
    """A 2-D array field, with `words` as for `vector`."""
    return _Array(np.dtype(dtype), 2, words)


def part(kind: type[State]) -> Any:
    """A field that holds another state, which several owners may share."""
    return _Part(kind)


def _fields(owner: type) -> dict[str, Any]:
    return {name: field for name, field in vars(owner).items() if isinstance(field, _Field)}


class State:
    """Base of the kernels' arguments. Only direct subclasses declare fields."""

    _slots: ClassVar[int]
    _types: ClassVar[dict[Form, StateType]]

    def __init_subclass__(cls) -> None:
        if State not in cls.__bases__:  # to kernels it is its parent
            return
        cls._slots = sum(field.slots for field in _fields(cls).values())
        cls._types = {form: StateType(cls, form) for form in map(Form, range(4))}

    def __init__(self, form: Form) -> None:
        self.form, self.numba_type = form, self._types[form]
        self.narrow, self.general = self.numba_type.narrow, self.numba_type.general
        self._table = array("q", bytes(8 * self._slots))
        self.address = self._table.buffer_info()[0]

    def twin(self) -> Self:
        """A state with the same integers and the very same arrays, either of which can then be replaced."""
        twin = copy(self)
        twin._table = array("q", self._table)
        twin.address = twin._table.buffer_info()[0]
        return twin


class StateType(types.Type):
    def __init__(self, owner: type[State], form: Form) -> None:
        self.owner, self.form = owner, form
        self.narrow, self.general = Form.NARROW in form, Form.GENERAL in form
        super().__init__(f"{owner.__module__}.{owner.__name__}({form.value})")

    def field_type(self, name: str) -> types.Type | None:
        field = _fields(self.owner).get(name)
        if isinstance(field, _Array):
            return ViewType(numba.from_dtype(field.dtype), field.ndim)
        if isinstance(field, _Part):
            return StateType(field.kind, self.form)
        return types.int64 if field else None

    def layout(self) -> list[Any]:
        """All that compiled code knows of such a state."""
        return [self.name] + [
            (name, StateType(field.kind, self.form).layout() if isinstance(field, _Part) else vars(field))
            for name, field in _fields(self.owner).items()
        ]


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, state: StateType) -> None:
        super().__init__(manager, state, I64.as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = StateType

    def generic_resolve(self, state: StateType, name: str) -> types.Type | None:
        return state.field_type(name)


@lower_getattr_generic(StateType)
def _getattr(context: Any, builder: Any, state: StateType, table: Any, name: str) -> Any:
    field, result = _fields(state.owner)[name], state.field_type(name)
    slots = [builder.load(builder.gep(table, [I64(field.slot + k)])) for k in range(field.slots)]
    if isinstance(field, _Scalar):
        return tag(builder, slots[0], f"{state.owner.__name__}.{name}")
    for slot in slots:  # only Python replaces an array or a part, and never while a kernel uses it
        slot.set_metadata("invariant.load", builder.module.add_metadata([]))
    if not isinstance(result, ViewType):
        return builder.inttoptr(slots[0], I64.as_pointer())
    if field.words and state.narrow:
        slots[field.ndim] = I64(1)
    data = builder.inttoptr(slots[0], context.get_value_type(result.dtype).as_pointer())
    return make_view(context, builder, result, data, slots[1], slots[2])


@lower_setattr_generic(StateType)
def _setattr(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    state, given = signature.args
    value = context.cast(builder, args[1], given, types.int64)
    address = builder.gep(args[0], [I64(_fields(state.owner)[name].slot)])
    tag(builder, builder.store(value, address), f"{state.owner.__name__}.{name}")
