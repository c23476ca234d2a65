"""Structs of arrays and numbers, which compiled code takes as one pointer.

Numba passes a tuple of arrays by value and counts references to each, which costs more than a move does.
A `Struct` is one table of addresses and numbers, laid out by its annotations, and a struct within it is a
stretch of that table. So `s.timetable.start[c]` compiles to two loads. Every element reads as int64.

Nothing is bounds-checked, and negative indices do not wrap. Set TIMETABLE_CHECK_BOUNDS=1 to compile a kernel
that stops there, and names the function.
"""

import copy
import operator
import os
from dataclasses import astuple, is_dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, Self, cast, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr,
    lower_setattr_generic,
    make_attribute_wrapper,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)
from numpy.typing import NDArray

Ints = Annotated[NDArray[Any], np.int32]
Longs = Annotated[NDArray[Any], np.int64]
Variable = Annotated[int, "variable"]  # compiled code may set it; a plain `int` is constant during a call

CHECK_BOUNDS = bool(os.environ.get("TIMETABLE_CHECK_BOUNDS"))
WORD = ir.IntType(64)


class _Field(NamedTuple):
    place: int  # in the table
    size: int
    hint: Any


_FIELDS: dict[type, dict[str, _Field]] = {}


def _fields_of(struct: type) -> dict[str, _Field]:
    """For a Struct, or for a dataclass of whole numbers."""
    if struct not in _FIELDS:
        fields, place = {}, 0
        for name, hint in get_type_hints(struct, include_extras=True).items():
            if name not in Struct.__annotations__:
                fields[name] = _Field(place, _size_of(hint), hint)
                place += fields[name].size
        _FIELDS[struct] = fields
    return _FIELDS[struct]


@cache
def _size_of(hint: Any) -> int:
    if hint in (Ints, Longs):
        return 2  # address and length
    if hint in (int, bool, Variable):
        return 1
    return sum(field.size for field in _fields_of(hint).values())


class Struct:
    """The Python side. Fields are set between kernel calls, and a variable starts at 0.

    A struct that is put into another is copied, but the copy shares its arrays.
    """

    table: NDArray[np.int64]
    address: int

    def __init__(self, **values: Any) -> None:
        self._lay_on(np.zeros(_size_of(cast(Any, type(self))), np.int64))
        fields = _fields_of(type(self))
        if missing := [name for name in fields if name not in values and fields[name].hint != Variable]:
            raise TypeError(f"{type(self).__name__} has no value for {missing}")
        for name, value in values.items():
            setattr(self, name, value)

    @classmethod
    def zeros(cls, **values: Any) -> Self:
        """Where a number is given for an array, the array is so many zeros."""
        for name, value in values.items():
            hint = _fields_of(cls)[name].hint
            if hint in (Ints, Longs) and isinstance(value, int):
                values[name] = np.zeros(value, hint.__metadata__[0])
        return cls(**values)

    def replaced(self, **changes: Any) -> Self:
        """A struct of its own, which shares the arrays that are not changed."""
        return type(self)(**{name: getattr(self, name) for name in _fields_of(type(self))} | changes)

    def _lay_on(self, table: NDArray[np.int64]) -> None:
        vars(self).update(table=table, address=table.ctypes.data)

    def __setattr__(self, name: str, value: Any) -> None:
        place, size, hint = _fields_of(type(self))[name]
        cells = self.table[place : place + size]
        if hint in (Ints, Longs):
            array = vars(self)[name] = np.ascontiguousarray(value, hint.__metadata__[0]).reshape(-1)
            cells[:] = array.ctypes.data, len(array)
        elif is_dataclass(hint):
            vars(self)[name] = value
            cells[:] = astuple(value)
        elif isinstance(value, Struct):
            cells[:] = value.table
            vars(self)[name] = copy.copy(value)
            vars(self)[name]._lay_on(cells)
        else:
            cells[0] = value

    def __getattr__(self, name: str) -> Any:
        field = _fields_of(type(self)).get(name)
        if field is None:
            raise AttributeError(name)
        return int(self.table[field.place])


class _HasFields(types.Type):
    """Stubs are registered for this, so that what is registered for its child outranks them."""


class _StructType(_HasFields):
    """A pointer to the struct's stretch of the table."""

    def __init__(self, struct: type) -> None:
        self.struct = struct
        super().__init__(struct.__name__)


class _ArrayType(types.Type):
    """A pointer to an array's address and length in the table. Each field has a type of its own."""

    def __init__(self, struct: type, name: str) -> None:
        self.bits = 8 * np.dtype(_fields_of(struct)[name].hint.__metadata__[0]).itemsize
        super().__init__(f"{struct.__name__}.{name}")


@register_model(_ArrayType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, WORD.as_pointer())


@register_model(_StructType)
class _FieldsModel(models.StructModel):
    """A struct of one member, the pointer, which answers for the fields that it points to."""

    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, [("pointer", types.CPointer(types.int64))])

    def get_member_fe_type(self, name: str) -> Any:
        struct = self.fe_type.struct
        hint = _fields_of(struct)[name].hint
        return _ArrayType(struct, name) if hint in (Ints, Longs) else numba_type(hint)


@cache
def numba_type(hint: Any) -> Any:
    """The type that compiled code gives an annotation. From now on it can read a struct's fields."""
    if hint in (int, bool, Variable):
        return types.int64
    for name, field in _fields_of(hint).items():
        if field.hint not in (Ints, Longs):
            numba_type(field.hint)
        _teach_attribute(name)
    return _StructType(hint)


typeof_impl.register(Struct)(lambda value, context: numba_type(cast(Any, type(value))))


@unbox(_StructType)
def _unbox(_: Any, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(_as_struct(c.builder, pointer))


def _as_struct(builder: Any, pointer: Any) -> Any:
    return builder.insert_value(ir.LiteralStructType([pointer.type])(None), pointer, 0)


def _cell(builder: Any, struct: Any, place: int) -> Any:
    return builder.gep(builder.extract_value(struct, 0), [WORD(place)], inbounds=True)


def _invariant(builder: Any, pointer: Any) -> Any:
    """A load that LLVM may keep in a register across our stores."""
    load = builder.load(pointer)
    load.set_metadata("invariant.load", builder.module.add_metadata([]))
    return load


def _of_field(access: Any, field: str) -> Any:
    """Tell LLVM which field a load or a store is of, so that a store to one keeps the others in registers."""
    module = access.module
    kind = module.add_metadata([field, module.add_metadata(["fields"]), WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, WORD(0)]))
    return access


@cache
def _teach_attribute(name: str) -> None:
    """Numba learns a field's type from `_FieldsModel`, and reads the field with an instruction or two.

    An overload for each field would do too, but would have to be compiled.
    """
    make_attribute_wrapper(_HasFields, name, name)

    @lower_getattr(_StructType, name)
    def read(context: Any, builder: Any, owner: Any, table: Any) -> Any:
        place, _, hint = _fields_of(owner.struct)[name]
        pointer = _cell(builder, table, place)
        if hint in (int, bool):
            return _invariant(builder, pointer)
        if hint == Variable:
            return _of_field(builder.load(pointer), f"{owner}.{name}")
        return pointer if hint in (Ints, Longs) else _as_struct(builder, pointer)


@lower_setattr_generic(_StructType)
def _set(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    owner, value_type = signature.args
    place, _, hint = _fields_of(owner.struct)[name]
    if hint != Variable:
        raise TypeError(f"compiled code may not set {owner}.{name}")
    value = context.cast(builder, args[1], value_type, types.int64)
    _of_field(builder.store(value, _cell(builder, args[0], place)), f"{owner}.{name}")


def _element(builder: Any, array: _ArrayType, pointer: Any, index: Any) -> Any:
    if CHECK_BOUNDS:
        length = builder.load(builder.gep(pointer, [WORD(1)]))
        with builder.if_then(builder.icmp_unsigned(">=", index, length), likely=False):
            _abort(builder)
    data = _invariant(builder, builder.bitcast(pointer, ir.IntType(array.bits).as_pointer().as_pointer()))
    return builder.gep(data, [index], inbounds=True)


def _abort(builder: Any) -> None:
    """Name the function on standard error, and end the process: a C function cannot raise."""
    text = bytearray(f"out of bounds in {builder.function.name}\0".encode())
    message = ir.Constant(ir.ArrayType(ir.IntType(8), len(text)), text)
    stored = builder.alloca(message.type)
    builder.store(message, stored)
    call_symbol(builder, "perror", [builder.bitcast(stored, WORD.as_pointer())], gives_a_number=False)
    call_symbol(builder, "abort", [], gives_a_number=False)


def call_symbol(builder: Any, symbol: str, values: list[Any], gives_a_number: bool) -> Any:
    """Call a C function by its name."""
    if symbol not in builder.module.globals:
        result = WORD if gives_a_number else ir.VoidType()
        ir.Function(builder.module, ir.FunctionType(result, [value.type for value in values]), symbol)
    return builder.call(builder.module.globals[symbol], values)


def call_pointer(builder: Any, symbol: str, values: list[Any], gives_a_number: bool) -> Any:
    """Call the C function whose address is in the variable of this name."""
    if symbol not in builder.module.globals:
        result = WORD if gives_a_number else ir.VoidType()
        pointer = ir.FunctionType(result, [value.type for value in values]).as_pointer()
        ir.GlobalVariable(builder.module, pointer, symbol)
    return builder.call(builder.load(builder.module.globals[symbol]), values)


@type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    return lambda array, index: types.int64(array, types.int64) if isinstance(array, _ArrayType) else None


@lower_builtin(operator.getitem, _ArrayType, types.Integer)
def _getitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    return builder.sext(_of_field(builder.load(_element(builder, array, *args)), array.name), WORD)


@type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        return types.none(array, types.int64, types.int64) if isinstance(array, _ArrayType) else None

    return typer


@lower_builtin(operator.setitem, _ArrayType, types.Integer, types.Integer)
def _setitem(context: Any, builder: Any, signature: Any, args: Any) -> None:
    array = signature.args[0]
    value = builder.trunc(args[2], ir.IntType(array.bits))
    _of_field(builder.store(value, _element(builder, array, *args[:2])), array.name)
