"""Compiled code's half of `shapes`: values as they arrive from Python, and as they depart."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from numba import from_dtype
from numba.core import cgutils, types

from metaheur.compiled.shapes import Shape
from metaheur.compiled.state import Slot
from metaheur.compiled.translation import memory
from metaheur.compiled.translation.kinds import (
    Held,
    Kind,
    OneOf,
    Opaque,
    Record,
    Row,
    Running,
    Word,
)
from metaheur.compiled.translation.messages import refusal

GENERATOR = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")
_SIMPLE = {"bool": types.boolean, "int": types.int64, "float": types.float64, "none": types.none}


def kind_of(shape: Shape, floats: Collection[tuple[type, str]]) -> Any:
    """The type inside compiled code. The fields in `floats` are floats, even if whole for now."""
    items = [kind_of(item, floats) for item in shape.items]
    fields = dict(zip(shape.names, items, strict=False))
    match shape.kind:
        case "array":
            dtype, dimensions, layout, readonly = shape.detail
            return types.Array(from_dtype(dtype), dimensions, layout, readonly=readonly)
        case "tuple":
            return types.BaseTuple.from_types(items, shape.detail)
        case "part":
            return Held(shape.detail, fields)
        case "record":
            wide = {name: types.float64 for name in fields if (shape.detail, name) in floats}
            return Record(shape.detail, fields | wide)
        case "mixed":
            return OneOf(tuple(items), tuple(items))
        case "row":
            return Row(items[0])
        case "run":
            return Running(items[0])
        case "opaque":
            return Opaque(shape.detail)
    return {**_SIMPLE, "rng": GENERATOR, "word": Word()}[shape.kind]


def carrier(shape: Shape) -> Any:
    """The type in which a value crosses from Python."""
    if shape.kind in ("part", "run", "rng"):
        return types.int64
    if shape.kind in ("tuple", "record"):
        number = [types.int64] if shape.kind == "record" else []
        return types.Tuple([*number, *map(carrier, shape.items)])
    return types.none if shape.kind == "opaque" else kind_of(shape, ())


def arrive(context: Any, builder: Any, source: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, Held | Running):
        return builder.inttoptr(value, memory.POINTER)
    if kind == GENERATOR:
        return generator(context, builder, builder.inttoptr(value, memory.POINTER))
    if isinstance(kind, Record | types.BaseTuple):
        kinds = [types.int64, *kind.fields.values()] if isinstance(kind, Record) else kind
        values = cgutils.unpack_tuple(builder, value, len(source))
        items = [
            arrive(context, builder, *each) for each in zip(source, kinds, values, strict=True)
        ]
        if isinstance(kind, Record):
            return memory.make(context, builder, kind, items[1:], items[0])
        return context.make_tuple(builder, kind, items)
    if isinstance(kind, Opaque):
        return value
    context.nrt.incref(builder, source, value)
    return context.cast(builder, value, source, kind)


def generator(context: Any, builder: Any, state: Any) -> Any:
    """The run's own numpy generator, without an owner."""
    rng = cgutils.create_struct_proxy(GENERATOR)(context, builder)
    kind = context.data_model_manager[GENERATOR].get_member_fe_type("bit_generator")
    bits = cgutils.create_struct_proxy(kind)(context, builder)
    bits.state = bits.state_address = memory.constant(builder, state, Slot.RNG)
    for index, name in enumerate(("uint64", "uint32", "double"), 1):
        setattr(bits, f"fnptr_next_{name}", memory.constant(builder, state, Slot.RNG + index))
    rng.bit_generator = bits._getvalue()
    return rng._getvalue()


def departure(kind: Any) -> tuple[Shape, Any]:
    """The shape that Python unpacks a value by, and the type in which it crosses."""
    if isinstance(kind, types.Optional):
        shape, inner = departure(kind.type)
        return Shape("optional", items=(shape,)), types.Optional(inner)
    if isinstance(kind, Record | types.BaseTuple):
        record = isinstance(kind, Record)
        for name, field in kind.fields.items() if record else ():
            if isinstance(field, Opaque):
                raise refusal(not_a_field(kind.cls, name, field.label), kind.cls)
        items = [departure(item) for item in (kind.fields.values() if record else kind)]
        shapes, carriers = tuple(s for s, _ in items), [c for _, c in items]
        if record:
            shape = Shape("record", kind.cls, shapes, tuple(kind.fields))
            return shape, types.Tuple([types.int64, *carriers])
        return Shape("tuple", getattr(kind, "instance_class", None), shapes), types.Tuple(carriers)
    if isinstance(kind, Kind):
        raise refusal(f"a {kind.label} cannot leave compiled code; {SOLUTIONS}")
    return Shape("plain"), types.unliteral(kind)


def depart(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    target = departure(kind)[1]
    if isinstance(kind, types.Optional):
        optional = context.make_helper(builder, kind, value)
        slot = cgutils.alloca_once_value(builder, context.make_optional_none(builder, target.type))
        with builder.if_then(cgutils.as_bool_bit(builder, optional.valid)):
            inner = depart(context, builder, kind.type, optional.data)
            builder.store(context.make_optional_value(builder, target.type, inner), slot)
        return builder.load(slot)
    if isinstance(kind, Record):
        items = [memory.origin(context, builder, kind, value)]
        for name, field in kind.fields.items():
            held = memory.read(context, builder, kind, value, name)
            items.append(depart(context, builder, field, held))
        return context.make_tuple(builder, target, items)
    if isinstance(kind, types.BaseTuple):
        pairs = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return context.make_tuple(builder, target, [depart(context, builder, *p) for p in pairs])
    context.nrt.incref(builder, kind, value)
    return context.cast(builder, value, kind, target)


SOLUTIONS = "a solution is a numpy array, or an attrs class of arrays and numbers"


def not_a_field(cls: type, name: str, what: str) -> str:
    return (
        f"{cls.__name__}.{name} is a {what}, which compiled code cannot use; "
        "keep its contents in numpy arrays and numbers"
    )
