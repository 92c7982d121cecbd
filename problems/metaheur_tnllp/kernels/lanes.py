"""Sixteen numbers at once, as one SIMD value inside kernels.

The hot loops run over a node's partners, often fewer than fifty. LLVM vectorises such short loops
poorly or not at all, so kernels say it outright: `+`, `-` and `*` work on lanes, with lanes or a
number on the right. The Python bodies here state each function's meaning; nothing checks bounds.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import data_of

LANES = 16
Lanes: TypeAlias = Any


def load(array: NDArray[Any], at: int) -> Lanes:
    """The lanes that start at a flat index."""
    return array.ravel()[at : at + LANES].copy()


def store(array: NDArray[Any], at: int, lanes: Lanes) -> None:
    array.ravel()[at : at + LANES] = lanes


def spread(value: Any) -> Lanes:
    return np.full(LANES, value)


def like(lanes: Lanes, model: Lanes) -> Lanes:
    """`lanes` in the precision of `model`."""
    return lanes.astype(model.dtype)


def least(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


def most(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def exceeds(a: Lanes, b: Lanes) -> Lanes:
    """1 where `a` is greater than `b`, else 0."""
    return (a > b).astype(a.dtype)


def total(lanes: Lanes) -> Any:
    return lanes.sum()


def differ(a: NDArray[np.bool_], b: NDArray[np.bool_], at: int) -> bool:
    """Whether any of the 64 flags from an index differ."""
    return bool((a[at : at + 64] != b[at : at + 64]).any())


class _Type(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Type)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Type) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


def _define(
    function: Any, arguments: tuple[Any, ...], typer: Callable[..., Any], emit: Callable[..., Any]
) -> None:
    type_callable(function)(lambda _: typer)
    lower_builtin(function, *arguments)(emit)


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any, vector: Any) -> Any:
    data = data_of(context, builder, kind, array)
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


def _indices(values: Any) -> Any:
    return ir.Constant(ir.VectorType(ir.IntType(32), len(values)), list(values))


def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = context.get_value_type(signature.return_type)
    array, at = values
    return builder.load(_address(context, builder, signature.args[0], array, at, vector), align=4)


def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, at, lanes = values
    builder.store(lanes, _address(context, builder, signature.args[0], array, at, lanes.type), 4)
    return context.get_dummy_value()


def _spread(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, LANES), ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, _indices([0] * LANES))


def _emit_like(_: Any, builder: Any, signature: Any, values: Any) -> Any:
    source, target = (kind.dtype.bitwidth for kind in signature.args)
    convert = builder.fpext if source < target else builder.fptrunc
    return values[0] if source == target else convert(values[0], values[1].type)


def _emit_total(_: Any, builder: Any, __: Any, values: Any) -> Any:
    lanes, half = values[0], LANES // 2
    while half:
        low = builder.shuffle_vector(lanes, lanes, _indices(range(half)))
        high = builder.shuffle_vector(lanes, lanes, _indices(range(half, 2 * half)))
        lanes, half = builder.fadd(low, high), half // 2
    return builder.extract_element(lanes, ir.IntType(32)(0))


def _emit_differ(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = ir.VectorType(ir.IntType(8), 64)
    a, b = (
        builder.load(_address(context, builder, kind, array, values[2], vector), align=1)
        for kind, array in zip(signature.args[:2], values[:2], strict=True)
    )
    mask = builder.bitcast(builder.icmp_unsigned("!=", a, b), ir.IntType(64))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


def _define_binary(function: Any, combine: Callable[[Any, Any, Any], Any]) -> None:
    def typer(a: Any, b: Any) -> Any:
        return a if isinstance(a, _Type) and (a == b or isinstance(b, types.Number)) else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), (a, b) = signature.args, values
        if right != left:
            b = _spread(builder, context.cast(builder, b, right, left.dtype))
        return combine(builder, a, b)

    _define(function, (_Type, types.Any), typer, emit)


def _ones_where_greater(builder: Any, a: Any, b: Any) -> Any:
    one, zero = (ir.Constant(a.type, [value] * LANES) for value in (1.0, 0.0))
    return builder.select(builder.fcmp_ordered(">", a, b), one, zero)


_ARRAY, _INDEX = types.Any, types.Integer
_define(load, (_ARRAY, _INDEX), lambda array, at: _Type(array.dtype), _emit_load)
_define(
    store,
    (_ARRAY, _INDEX, _Type),
    lambda array, at, lanes: types.none if lanes == _Type(array.dtype) else None,
    _emit_store,
)
_define(spread, (types.Float,), lambda value: _Type(value), lambda _, b, __, v: _spread(b, v[0]))
_define(like, (_Type, _Type), lambda lanes, model: model, _emit_like)
_define(total, (_Type,), lambda lanes: lanes.dtype, _emit_total)
_define(differ, (_ARRAY, _ARRAY, _INDEX), lambda a, b, at: types.boolean, _emit_differ)
_define_binary(least, lambda ir, a, b: ir.select(ir.fcmp_ordered("<", a, b), a, b))
_define_binary(most, lambda ir, a, b: ir.select(ir.fcmp_ordered(">", a, b), a, b))
_define_binary(exceeds, _ones_where_greater)
for _plain, _in_place, _emit in (
    (operator.add, operator.iadd, ir.IRBuilder.fadd),
    (operator.sub, operator.isub, ir.IRBuilder.fsub),
    (operator.mul, operator.imul, ir.IRBuilder.fmul),
):
    _define_binary(_plain, _emit)
    _define_binary(_in_place, _emit)
