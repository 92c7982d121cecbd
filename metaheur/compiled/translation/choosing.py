"""A call on one of several types, such as an item of `[Swap(), Shift()]`: a branch for each."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba.core import cgutils, types
from numba.core.registry import cpu_target

from metaheur.compiled.translation.kinds import WORD, OneOf, Plan, required


def dispatch(kinds: tuple[Any, ...], plan_for: Callable[[tuple[Any, ...]], Plan]) -> Plan:
    leader = next(index for index, kind in enumerate(kinds) if isinstance(kind, OneOf))
    family = kinds[leader].family
    # A move goes with the part that gave it. A second part is chosen by itself, further in.
    together = [
        index
        for index, kind in enumerate(map(required, kinds))
        if isinstance(kind, OneOf)
        and (index == leader or (kind.family == family and kind.members != family))
    ]
    plans = [
        plan_for(
            tuple(required(k).members[tag] if i in together else k for i, k in enumerate(kinds))
        )
        for tag in range(len(family))
    ]
    result = _common([plan.result for plan in plans], family)

    def emit(lower: Any, values: list[Any]) -> Any:
        builder = lower.builder
        chosen = {i: lower.cast(values[i], kinds[i], required(kinds[i])) for i in together}
        tag = builder.extract_value(values[leader], 0)
        for other in together:
            differs = builder.icmp_signed("!=", builder.extract_value(chosen[other], 0), tag)
            with cgutils.if_unlikely(builder, differs):
                lower.return_exception(TypeError, ("a part was given another part's move",))
        slot = cgutils.alloca_once(builder, lower.context.get_value_type(result))
        blocks, end = [builder.append_basic_block() for _ in plans], builder.append_basic_block()
        switch = builder.switch(tag, blocks[0])
        for number, (plan, block) in enumerate(zip(plans, blocks, strict=True)):
            switch.add_case(WORD(number), block)
            builder.position_at_end(block)
            given = [
                builder.extract_value(chosen[i], number + 1) if i in chosen else value
                for i, value in enumerate(values)
            ]
            builder.store(_as(lower, plan.emit(lower, given), plan.result, result, number), slot)
            builder.branch(end)
        builder.position_at_end(end)
        return builder.load(slot)

    return Plan(result, emit)


def _common(results: list[Any], family: tuple[Any, ...]) -> Any:
    if len(set(results)) == 1:
        return results[0]
    present = [required(kind) for kind in results]
    some = {kind for kind in present if kind != types.none}
    if len(some) == 1 or all(isinstance(kind, types.Number | types.Boolean) for kind in some):
        common = cpu_target.typing_context.unify_types(*some)
    else:
        common = OneOf(tuple(present), family)
    return types.Optional(common) if present != results or types.none in present else common


def _as(lower: Any, value: Any, kind: Any, target: Any, number: int) -> Any:
    context, builder, inner = lower.context, lower.builder, required(target)
    if not isinstance(inner, OneOf) or kind in (target, inner, types.none):
        return lower.cast(value, kind, target)
    present = lower.is_present(kind, value)
    if isinstance(kind, types.Optional):
        value = context.make_helper(builder, kind, value).data
    one = builder.insert_value(context.get_constant_null(inner), WORD(number), 0)
    one = lower.cast(builder.insert_value(one, value, number + 1), inner, target)
    return builder.select(present, one, context.get_constant_null(target))
