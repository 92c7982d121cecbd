"""Where the fields of mirrors and records lie, and the code that reads and writes them.

Each access is tagged, so that LLVM knows that writing to an array changes no field.
"""

from __future__ import annotations

import hashlib
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin
from numba.np.arrayobj import populate_array

from metaheur.compiled.shapes import HEAD
from metaheur.compiled.translation.kinds import (
    WORD,
    Cursor,
    Few,
    Held,
    Listing,
    OneOf,
    Opaque,
    Record,
    Row,
    Word,
)

POINTER = cgutils.voidptr_t


def tag(instruction: Any, region: str) -> Any:
    """Say that `instruction` touches only `region`, which no other region overlaps."""
    module = instruction.parent.module
    node = module.add_metadata([region, module.add_metadata(["metaheur"]), WORD(0)])
    instruction.set_metadata("tbaa", module.add_metadata([node, node, WORD(0)]))
    return instruction


def word_at(builder: Any, base: Any, index: Any, kind: Any = WORD) -> Any:
    """The address of a block's word."""
    index = index if isinstance(index, ir.Value) else WORD(int(index))
    address = builder.gep(builder.bitcast(base, WORD.as_pointer()), [index], inbounds=True)
    return builder.bitcast(address, kind.as_pointer())


def constant(builder: Any, base: Any, index: int, kind: Any = WORD) -> Any:
    """A word that stays the same throughout a call from Python."""
    load = builder.load(word_at(builder, base, index, kind))
    load.set_metadata("invariant.load", builder.module.add_metadata([]))
    return tag(load, "mirror")


def width(kind: Any) -> int:
    """How many words a value takes in a mirror."""
    if isinstance(kind, types.Array):
        return int(1 + 2 * kind.ndim)
    if isinstance(kind, types.BaseTuple):
        return sum(map(width, kind))
    if isinstance(kind, Row | OneOf):
        return 2
    return 0 if isinstance(kind, Opaque | types.NoneType) else 1


def mirrored(context: Any, builder: Any, kind: Any, base: Any, at: int) -> Any:
    """The value at a word of a mirror."""
    null = context.get_constant_null(kind)
    if isinstance(kind, types.Array):
        return _array(context, builder, kind, base, at)
    if isinstance(kind, types.BaseTuple):
        starts = [at + sum(map(width, kind.types[:index])) for index in range(len(kind))]
        items = [mirrored(context, builder, k, base, s) for k, s in zip(kind, starts, strict=True)]
        return context.make_tuple(builder, kind, items)
    if isinstance(kind, OneOf):
        value = builder.insert_value(null, constant(builder, base, at), 0)
        for index in range(len(kind.members)):
            value = builder.insert_value(value, constant(builder, base, at + 1, POINTER), index + 1)
        return value
    if isinstance(kind, Row):
        value = builder.insert_value(null, constant(builder, base, at + 1), 0)
        return builder.insert_value(value, constant(builder, base, at, POINTER), 1)
    if isinstance(kind, Word):
        return builder.insert_value(null, constant(builder, base, at), 0)
    if isinstance(kind, types.Boolean):
        return builder.icmp_signed("!=", constant(builder, base, at), WORD(0))
    return constant(builder, base, at, null.type) if width(kind) else null


def _array(context: Any, builder: Any, kind: Any, base: Any, at: int) -> Any:
    """It has no owner, so counting references to it compiles to nothing."""
    array = context.make_array(kind)(context, builder)
    words = [constant(builder, base, at + 1 + index) for index in range(2 * kind.ndim)]
    size = WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    data = constant(builder, base, at, array.data.type)
    populate_array(array, data, words[: kind.ndim], words[kind.ndim :], size, None)
    return array._getvalue()


def read(context: Any, builder: Any, kind: Held | Record, value: Any, name: str) -> Any:
    """A field, as a borrowed reference."""
    index, kinds = list(kind.fields).index(name), list(kind.fields.values())
    if isinstance(kind, Held):
        return mirrored(
            context, builder, kinds[index], value, HEAD + sum(map(width, kinds[:index]))
        )
    return tag(builder.load(_slot(context, builder, kind, value, index + 1)), "field")


def write(context: Any, builder: Any, kind: Record, record: Any, name: str, value: Any) -> None:
    slot = _slot(context, builder, kind, record, list(kind.fields).index(name) + 1)
    tag(builder.store(value, slot), "field")


def origin(context: Any, builder: Any, kind: Record, record: Any) -> Any:
    """Which Python object a record stands for, counted from 1; 0 if compiled code made it."""
    return tag(builder.load(_slot(context, builder, kind, record, 0)), "field")


def make(context: Any, builder: Any, kind: Record, values: list[Any], number: Any = None) -> Any:
    """A new record, which takes over the references `values`."""
    size = WORD(context.get_abi_sizeof(_layout(context, kind)))
    meminfo = context.nrt.meminfo_alloc_dtor(builder, size, _destructor(context, builder, kind))
    record = builder.insert_value(context.get_constant_null(kind), meminfo, 0)
    record = builder.insert_value(record, context.nrt.meminfo_data(builder, meminfo), 1)
    tag(builder.store(number or WORD(0), _slot(context, builder, kind, record, 0)), "field")
    for name, value in zip(kind.fields, values, strict=True):
        write(context, builder, kind, record, name, value)
    return record


def _layout(context: Any, kind: Record) -> Any:
    return ir.LiteralStructType([WORD, *map(context.get_value_type, kind.fields.values())])


def _slot(context: Any, builder: Any, kind: Record, record: Any, index: int) -> Any:
    fields = builder.bitcast(builder.extract_value(record, 1), _layout(context, kind).as_pointer())
    return cgutils.gep_inbounds(builder, fields, 0, index)


def _destructor(context: Any, builder: Any, kind: Record) -> Any:
    signature = ir.FunctionType(ir.VoidType(), [POINTER, WORD, POINTER])
    name = "release." + hashlib.sha256(kind.name.encode()).hexdigest()[:16]
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    if function.is_declaration:
        function.linkage = "internal"
        inner = ir.IRBuilder(function.append_basic_block())
        record = inner.insert_value(context.get_constant_null(kind), function.args[0], 1)
        for field, held in kind.fields.items():
            context.nrt.decref(inner, held, read(context, inner, kind, record, field))
        inner.ret_void()
    return function


def item(context: Any, builder: Any, kind: Listing, listing: Any, index: Any) -> Any:
    count, at = cgutils.unpack_tuple(builder, listing, 2)
    before = builder.icmp_signed("<", index, WORD(0))
    index = builder.select(before, builder.add(index, count), index)
    if isinstance(kind, Few):
        return builder.load(word_at(builder, cgutils.alloca_once_value(builder, at), index))
    start = word_at(builder, at, builder.mul(index, WORD(width(kind.item))))
    return mirrored(context, builder, kind.item, start, 0)


@lower_builtin("getiter", Listing)
def _begin(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.of, cursor.index = values[0], cgutils.alloca_once_value(builder, WORD(0))
    return cursor._getvalue()


def _advance(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    cursor = context.make_helper(builder, signature.args[0], values[0])
    index = builder.load(cursor.index)
    more = builder.icmp_signed("<", index, builder.extract_value(cursor.of, 0))
    result.set_valid(more)
    with builder.if_then(more):
        result.yield_(item(context, builder, signature.args[0].listing, cursor.of, index))
        builder.store(builder.add(index, WORD(1)), cursor.index)


lower_builtin("iternext", Cursor)(iternext_impl(RefType.BORROWED)(_advance))
