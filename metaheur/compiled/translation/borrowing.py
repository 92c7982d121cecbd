"""Finds the variables that need not count their references.

A caller holds its arguments throughout a call. So it holds their fields too, unless those are
given other arrays, and all views of them. Counting these would cost more than most deltas do.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from numba.core import ir, types

from metaheur.compiled.translation.kinds import OWNER, Held, Method, Record, Static, required
from metaheur.compiled.translation.routines import Routine

_PASSING = ("getiter", "exhaust_iter", "build_tuple", "pair_first", "iternext")


def in_place(routine: Routine, assignment: Any) -> bool:
    """Whether it only ends `record.array += ...`, and so changes nothing."""
    values = routine.code._definitions[assignment.value.name]
    if len(values) != 1 or getattr(values[0], "op", "") != "inplace_binop":
        return False
    sources = routine.code._definitions[values[0].lhs.name]
    if len(sources) != 1 or getattr(sources[0], "op", "") != "getattr":
        return False
    same = sources[0].attr == assignment.attr and sources[0].value.name == assignment.target.name
    return same and isinstance(routine.types[assignment.value.name], types.Array)


def rebound(routines: Iterable[Routine]) -> set[str]:
    """The names of the fields that are ever assigned."""
    return {
        each.attr
        for routine in routines
        for each in routine.statements()
        if isinstance(each, ir.SetAttr) and not in_place(routine, each)
    }


def borrowed(routine: Routine, changing: set[str]) -> set[str]:
    needs: dict[str, set[str] | None] = {}
    for each in routine.statements():
        if isinstance(each, ir.Assign):
            name, sources = each.target.name, _sources(routine, each.value, changing)
            before = needs.get(name, set())
            needs[name] = None if sources is None or before is None else before | sources
    manager = routine.context.data_model_manager
    counted = {name for name in needs if manager[routine.types[name]].contains_nrt_meminfo()}
    found = {name for name in counted if needs[name] is not None}
    while lost := {name for name in found if (needs[name] or set()) & counted - found}:
        found -= lost
    return found


def _sources(routine: Routine, value: Any, changing: set[str]) -> set[str] | None:
    """The variables that keep `value` alive, if there are such."""
    if isinstance(value, ir.Arg):
        return set()
    if isinstance(value, ir.Var):
        return {value.name}
    if not isinstance(value, ir.Expr):
        return None
    names = {each.name for each in value.list_vars()}
    kinds = [required(routine.types[name]) for name in names]
    if value.op == "call":
        return names if Static(OWNER) in kinds else None
    if value.op in _PASSING:
        return (
            None if any("list" in str(kind).lower() for kind in kinds) else _of(value, kinds, names)
        )
    if value.op not in ("getattr", "getitem", "static_getitem"):
        return None
    owner = required(routine.types[value.value.name])
    if value.op == "getattr":
        plan = routine.planner.attribute(owner, value.attr)
        field = isinstance(owner, Record | Held) and value.attr in owner.fields
        steady = field and (isinstance(owner, Held) or value.attr not in changing)
        method = plan is not None and isinstance(plan.result, Method)
        return (
            names if steady or method or (isinstance(owner, types.BaseTuple) and not plan) else None
        )
    if isinstance(owner, types.BaseTuple):
        return {value.value.name}
    index = value.index if value.op == "getitem" else value.index_var
    kind = routine.types[index.name] if index is not None else None
    parts = kind if isinstance(kind, types.BaseTuple) else [kind]
    view = all(isinstance(part, types.Integer | types.SliceType) for part in parts)
    return {value.value.name} if view and isinstance(owner, types.Array) else None


def _of(value: Any, kinds: list[Any], names: set[str]) -> set[str] | None:
    plain = types.Array, types.BaseTuple, types.ArrayIterator, types.Pair
    return names if value.op == "build_tuple" or isinstance(kinds[0], plain) else None
