"""Settles what the types of a function's arguments decide, and drops the branches not taken.

So one source can ask `offers(part, "deltas")` or `self.search is None`, and only the side that
applies has to compile. It is conditional constant propagation (Wegman and Zadeck, 1991).
"""

from __future__ import annotations

import enum
import inspect
import itertools
import operator
from types import ModuleType, UnionType
from typing import Any, NamedTuple

import numpy as np
from numba.core import errors, ir, types

from metaheur.compiled.fingerprints import bare
from metaheur.compiled.translation import defaults
from metaheur.compiled.translation.kinds import (
    OWNER,
    Held,
    Kind,
    Method,
    Object,
    OneOf,
    Row,
    Static,
    Word,
    among_words,
)
from metaheur.compiled.translation.members import member
from metaheur.interfaces.part import offers


class Fact(NamedTuple):
    """What is known of a variable.

    `role` is value, type, items (an iterator over a type), names (a tuple of classes or strings),
    among (a test for such strings), numpy, closure, or generator or reduction (with a function).
    """

    role: str
    about: Any

    def same(self, other: Fact | None) -> bool:
        if other is None or other.role != self.role:
            return False
        simple = type(self.about) is type(other.about) and isinstance(self.about, _SIMPLE)
        return self.about is other.about or (simple and bool(self.about == other.about))


class Parent(NamedTuple):
    """Stands for `super` in the class `home`."""

    home: type


Facts = dict[str, Fact]
_SIMPLE = type(None), bool, int, float, str
_PYTHON = (
    (types.Boolean, bool),
    (types.Integer, int),
    (types.Float, float),
    (types.Array, np.ndarray),
    (types.List, list),
    (types.RangeType, range),
    (types.NoneType, type(None)),
)


def fold(code: Any, kinds: tuple[Any, ...]) -> dict[int, Fact]:
    """Simplify `code` in place; return what is known of each assignment, by its id."""
    first = min(code.blocks)
    entering: dict[int, Facts] = {first: {}}
    known: dict[int, Fact | None] = {}
    waiting = {first}
    while waiting:
        waiting.remove(label := min(waiting))
        facts = dict(entering[label])
        for statement in code.blocks[label].find_insts(ir.Assign):
            fact = known[id(statement)] = _fact(statement.value, facts, kinds)
            facts.pop(statement.target.name, None)
            if fact:
                facts[statement.target.name] = fact
        last = code.blocks[label].terminator
        known[id(last)] = facts.get(last.cond.name) if isinstance(last, ir.Branch) else None
        for target in _targets(last, known[id(last)]):
            before = entering.get(target)
            after = {n: f for n, f in facts.items() if before is None or f.same(before.get(n))}
            if before is None or len(after) < len(before):
                entering[target] = after
                waiting.add(target)
    code.blocks = {label: block for label, block in code.blocks.items() if label in entering}
    for block in code.blocks.values():
        _rewrite(block, known)
    return {key: fact for key, fact in known.items() if fact}


def _targets(last: Any, fact: Fact | None) -> list[int]:
    if fact and fact.role == "value":
        return [last.truebr if fact.about else last.falsebr]
    return list(last.get_targets())


def _rewrite(block: Any, known: dict[int, Fact | None]) -> None:
    for statement in list(block.find_insts(ir.Assign)):
        fact, old = known[id(statement)], statement.value
        if fact and fact.role == "among" and isinstance(old, ir.Expr):
            test = block.scope.redefine("$among", old.loc)
            among = ir.Assign(ir.Global("among", among_words(fact.about), old.loc), test, old.loc)
            block.body.insert([id(each) for each in block.body].index(id(statement)), among)
            statement.value = ir.Expr.call(test, [old.rhs], (), old.loc)
        if not fact or fact.role != "value" or isinstance(old, ir.Arg | ir.Var | ir.Const):
            continue
        value = _frozen(fact.about)
        if type(value) in _SIMPLE:
            statement.value = ir.Const(value, statement.loc)
        elif isinstance(old, ir.Expr) or value is not fact.about:
            statement.value = ir.Global("constant", value, statement.loc)
    last = block.terminator
    if isinstance(last, ir.Branch) and len(targets := _targets(last, known[id(last)])) == 1:
        block.body[-1] = ir.Jump(targets[0], last.loc)


def _frozen(value: Any) -> Any:
    if isinstance(value, enum.Enum) and not isinstance(value, int):
        return str(value)
    return tuple(map(_frozen, value)) if type(value) is list else value


def _value(about: Any) -> Fact:
    return Fact("value", about)


def _typed(kind: Any) -> Fact:
    if isinstance(kind, Static):
        return _value(kind.value)
    return _value(None) if kind == types.none else Fact("type", kind)


def _fact(value: Any, facts: Facts, kinds: tuple[Any, ...]) -> Fact | None:
    if isinstance(value, ir.Arg):
        return _typed(kinds[value.index])
    if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
        return None if value.value is ir.UNDEFINED else _value(value.value)
    if isinstance(value, ir.Var):
        return facts.get(value.name)
    if not isinstance(value, ir.Expr):
        return None
    if value.op == "call":
        given = [facts.get(argument.name) for argument in value.args]
        callee = facts.get(value.func.name)
        keyed = value.kws and callee and inspect.isbuiltin(callee.about)
        return None if value.vararg or keyed else _call(callee, given)
    if value.op == "binop":
        return _binary(value.fn, facts.get(value.lhs.name), facts.get(value.rhs.name))
    if value.op == "build_tuple":
        items = [facts.get(item.name) for item in value.items]
        names = [each.about for each in items if each and isinstance(each.about, type | str)]
        return Fact("names", tuple(names)) if items and len(names) == len(items) else None
    if value.op == "make_function":
        return Fact("closure", value) if value.code.co_flags & inspect.CO_GENERATOR else None
    operand = value._kws.get("value")
    fact = facts.get(operand.name) if isinstance(operand, ir.Var) else None
    return _unary(value, fact) if fact else None


def _unary(expression: Any, fact: Fact) -> Fact | None:
    role, about = fact
    uniform = isinstance(about, types.UniTuple | Row) and role != "value"
    item = (about.item if isinstance(about, Row) else about.dtype) if uniform else None
    match expression.op:
        case "getattr":
            return _attribute(fact, expression.attr)
        case "unary" if expression.fn is operator.not_:
            return None if (truth := _truth(fact)) is None else _value(not truth)
        case "getitem" | "static_getitem" | "pair_first" if isinstance(item, Held | OneOf):
            return _typed(item)
        case "getiter" | "iternext" if role in ("type", "items"):
            return Fact("items", about)
        case "pair_second" if isinstance(about, types.BaseTuple) and not len(about):
            return _value(False)
    return None


def _attribute(fact: Fact, name: str) -> Fact | None:
    role, about = fact
    if role == "value":
        data = isinstance(about, (*_SIMPLE, np.ndarray, np.generic, list, dict))
        if data or not hasattr(about, name):
            return None
        if isinstance(about, tuple) and name not in getattr(about, "_fields", ()):
            return None
        if isinstance(about, ModuleType) and about.__name__.partition(".")[0] == "numpy":
            return Fact("numpy", getattr(about, name))  # numba's passes look for `np.array`.
        return _value(getattr(about, name))
    if role != "type":
        return None
    if isinstance(about, types.Array) and name == "ndim":
        return _value(about.ndim)
    try:
        found = member(about, name)
    except errors.TypingError:
        return None
    if found is None or found.role == "property":
        return None
    return _value(found.value) if found.role == "constant" else _typed(found.value)


def _truth(fact: Fact) -> bool | None:
    role, about = fact
    if role == "value":
        return bool(about) if isinstance(about, (*_SIMPLE, tuple)) else None
    if role == "type" and isinstance(about, types.BaseTuple):
        return bool(len(about))
    part = isinstance(about, Object) and not hasattr(about.cls, "__len__")
    return True if role == "type" and (part or isinstance(about, Row)) else None


def _binary(function: Any, left: Fact | None, right: Fact | None) -> Fact | None:
    if not left or not right:
        return None
    values = left.role == right.role == "value"
    if function is operator.contains and isinstance(right.about, Word):
        return Fact("among", left.about) if left.role != "type" else None
    if function in (operator.is_, operator.is_not):
        if values:
            return _value(function(bare(left.about), bare(right.about)))
        other = left if right.about is None else right if left.about is None else None
        if other and other.role == "type" and not isinstance(other.about, types.Optional):
            return _value(function is operator.is_not)
    if all(isinstance(each.about, type | UnionType) for each in (left, right)):
        return _value(left.about | right.about) if function is operator.or_ else None
    if values and type(left.about) is type(right.about):
        texts = isinstance(left.about, str) and function in (operator.add, operator.eq)
        sizes = isinstance(left.about, int) and function in _COMPARISONS
        return _value(function(left.about, right.about)) if texts or sizes else None
    return None


_COMPARISONS = operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge


def _class_of(fact: Fact) -> type | None:
    role, about = fact
    if role != "type":
        return type(about) if role == "value" else None
    if isinstance(about, Object):
        return about.cls
    if isinstance(about, types.BaseTuple | Row):
        return getattr(about, "instance_class", tuple)
    return next((cls for kind, cls in _PYTHON if isinstance(about, kind)), None)


def _call(callee: Fact | None, given: list[Fact | None]) -> Fact | None:
    if callee is None:
        return None
    role, function = callee
    if role == "closure":
        return Fact("generator", function)
    if isinstance(function, Method):
        mixed = isinstance(function.owner, OneOf) and function.member == "moves"
        function = defaults.mixed_moves if mixed else function.function
    elif role != "value":
        return None
    if inspect.isgeneratorfunction(function):
        return Fact("generator", function)
    if function is itertools.islice and len(given) == 3:
        return Fact("generator", defaults.sliced)
    first = given[0] if given else None
    if first is None:
        return None
    if function is enumerate and first.role == "generator":
        return Fact("generator", defaults.numbered)
    if (
        first.role == "generator"
        and len(given) == 1
        and any(function is f for f in defaults.REDUCERS)
    ):
        return Fact("reduction", defaults.REDUCERS[function])
    if function is OWNER:
        return _typed(first.about.owner)
    if isinstance(function, Parent):
        return _typed(Method(first.about, "super", home=function.home))
    if function is bool:
        return None if (truth := _truth(first)) is None else _value(truth)
    if function is str and first.role == "value" and isinstance(first.about, _SIMPLE):
        return _value(str(first.about))
    if function is len and first.role == "type" and isinstance(first.about, types.BaseTuple):
        return _value(len(first.about))
    if function is type and isinstance(first.about, Object):
        return _value(first.about.cls)
    second = given[1] if given[1:] else None
    if second is None or second.role == "type":
        return None
    return _question(function, first, second.about)


def _question(function: Any, subject: Fact, asked: Any) -> Fact | None:
    if function not in (offers, isinstance, hasattr):
        return None
    several = isinstance(subject.about, OneOf)
    answers = set()
    for each in map(_typed, subject.about.members) if several else [subject]:
        if (cls := _class_of(each)) is None:
            return None
        if function is isinstance:
            answers.add(issubclass(cls, asked))
        elif function is offers and isinstance(each.about, Held) and hasattr(cls, "forwards"):
            inner = _question(offers, _typed(each.about.fields[cls.forwards]), asked)
            answers.add(offers(cls, asked) and bool(inner and inner.about))
        else:
            held = function is hasattr and isinstance(each.about, Kind)
            answers.add(function(cls, asked) or (held and asked in each.about.fields))
    return _value(answers.pop()) if len(answers) == 1 else None
