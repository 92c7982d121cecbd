"""numpy's default generator, inline and on numpy's own state, giving numpy's very numbers.

The generator is PCG64 (O'Neill, 2014), and bounded integers are Lemire's (2019).
"""

from __future__ import annotations

import ctypes
import functools
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from metaheur.compiled.translation import memory
from metaheur.compiled.translation.crossing import GENERATOR
from metaheur.compiled.translation.kinds import WORD, Plan, Primitive

_WIDE, _HALF = ir.IntType(128), ir.IntType(32)
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_LOW = 0xFFFFFFFF


@functools.cache
def _low_word() -> int:
    """Which of a state's two words is the low one: it depends on the compiler that built numpy."""
    bits = np.random.PCG64(0)
    state = ctypes.c_void_p.from_address(bits.ctypes.state_address).value or 0
    return int(ctypes.c_uint64.from_address(state).value != bits.state["state"]["state"] % 2**64)


def _state(lower: Any, rng: Any) -> Any:
    context, builder = lower.context, lower.builder
    bits = cgutils.create_struct_proxy(GENERATOR)(context, builder, rng).bit_generator
    return builder.inttoptr(builder.extract_value(bits, 1), memory.POINTER)


def _step(builder: Any, state: Any) -> Any:
    words, low = memory.constant(builder, state, 0, memory.POINTER), _low_word()

    def wide(at: int) -> Any:
        slots = (memory.word_at(builder, words, at + half) for half in (low, 1 - low))
        lower, upper = (builder.zext(memory.tag(builder.load(s), "rng"), _WIDE) for s in slots)
        return builder.or_(lower, builder.shl(upper, _WIDE(64)))

    new = builder.add(builder.mul(wide(0), _WIDE(_MULTIPLIER)), wide(2))
    lower, upper = builder.trunc(new, WORD), builder.trunc(builder.lshr(new, _WIDE(64)), WORD)
    for half, value in ((low, lower), (1 - low, upper)):
        memory.tag(builder.store(value, memory.word_at(builder, words, half)), "rng")
    mixed, turn = builder.xor(upper, lower), builder.lshr(upper, WORD(58))
    back = builder.and_(builder.neg(turn), WORD(63))
    return builder.or_(builder.lshr(mixed, turn), builder.shl(mixed, back))


def _half_step(lower: Any, values: list[Any]) -> Any:
    """numpy keeps the other half of 64 bits for the next call."""
    builder, state = lower.builder, _state(lower, values[0])
    has = memory.word_at(builder, state, 1, _HALF)
    spare, result = builder.gep(has, [WORD(1)]), cgutils.alloca_once(builder, _HALF)
    kept = cgutils.is_not_null(builder, memory.tag(builder.load(has), "rng"))
    with builder.if_else(kept) as (then, otherwise):
        with then:
            builder.store(memory.tag(builder.load(spare), "rng"), result)
        with otherwise:
            bits = _step(builder, state)
            upper = builder.trunc(builder.lshr(bits, WORD(32)), _HALF)
            memory.tag(builder.store(upper, spare), "rng")
            builder.store(builder.trunc(bits, _HALF), result)
    memory.tag(builder.store(builder.zext(builder.not_(kept), _HALF), has), "rng")
    return builder.zext(builder.load(result), WORD)


def _upper_half(lower: Any, values: list[Any]) -> Any:
    builder = lower.builder
    product = builder.mul(*(builder.zext(value, _WIDE) for value in values))
    return builder.trunc(builder.lshr(product, _WIDE(64)), WORD)


_bits64: Any = Primitive(
    lambda _: Plan(types.uint64, lambda lower, v: _step(lower.builder, _state(lower, v[0])))
)
_bits32: Any = Primitive(lambda _: Plan(types.uint64, _half_step))
_upper: Any = Primitive(lambda *_: Plan(types.uint64, _upper_half))


def _below(rng: Any, count: Any) -> Any:
    if count == np.uint64(1):
        return 0
    product = _bits32(rng) * count if count <= np.uint64(_LOW) else np.uint64(0)
    if product & np.uint64(_LOW) < count:
        return _below_seldom(rng, count, product)
    return np.int64(product >> np.uint64(32))


def _below_seldom(rng: Any, count: Any, product: Any) -> Any:
    """Where the first `product` may be biased, or 32 bits are too few."""
    low, one = np.uint64(_LOW), np.uint64(1)
    if count <= low:
        while product & low < (low + one - count) % count:
            product = _bits32(rng) * count
        return np.int64(product >> np.uint64(32))
    if count == low + one:
        return np.int64(_bits32(rng))
    bits = _bits64(rng)
    while bits * count < (np.uint64(0) - count) % count:
        bits = _bits64(rng)
    return np.int64(_upper(bits, count))


def _integers(rng: Any, low: Any, high: Any = None, size: Any = None, endpoint: Any = False) -> Any:
    first = 0 if high is None else np.int64(low)
    end = np.int64(low if high is None else high) + endpoint
    if end <= first:
        raise ValueError("low >= high")
    if size is None:
        return first + _below(rng, np.uint64(end - first))
    numbers = np.empty(size, np.int64)
    for index in range(numbers.size):
        numbers.flat[index] = first + _below(rng, np.uint64(end - first))
    return numbers


def _random(rng: Any, size: Any = None) -> Any:
    if size is None:
        return np.int64(_bits64(rng) >> np.uint64(11)) * 2.0**-53
    numbers = np.empty(size)
    for index in range(numbers.size):
        numbers.flat[index] = rng.random()
    return numbers


def _shuffle(rng: Any, x: Any) -> None:
    for last in range(len(x) - 1, 0, -1):
        mask = last
        for shift in (1, 2, 4, 8, 16):
            mask |= mask >> shift
        other = np.int64(_bits32(rng)) & mask
        while other > last:
            other = np.int64(_bits32(rng)) & mask
        if isinstance(x, np.ndarray) and x.ndim > 1:
            x[last], x[other] = x[other].copy(), x[last].copy()
        else:
            x[last], x[other] = x[other], x[last]


def _permutation(rng: Any, x: Any) -> Any:
    if isinstance(x, int):
        items = np.empty(x, np.int64)
        for index in range(x):
            items[index] = index
    elif isinstance(x, np.ndarray):
        items = x.copy()
    else:
        items = np.array(list(x))
    rng.shuffle(items)
    return items


def _choice(rng: Any, a: Any) -> Any:
    return rng.integers(a) if isinstance(a, int) else a[rng.integers(len(a))]


METHODS = {
    "choice": _choice,
    "integers": _integers,
    "permutation": _permutation,
    "random": _random,
    "shuffle": _shuffle,
}
