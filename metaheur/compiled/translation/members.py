"""What an attribute of a problem, a part, a solution, a run or a generator is."""

from __future__ import annotations

import inspect
from types import FunctionType
from typing import Any, NamedTuple

from numba.core import types

from metaheur.compiled.fingerprints import bare
from metaheur.compiled.state import StaysPlain
from metaheur.compiled.translation import defaults, drawing, running
from metaheur.compiled.translation.crossing import GENERATOR, SOLUTIONS, not_a_field
from metaheur.compiled.translation.kinds import (
    Method,
    Object,
    OneOf,
    Opaque,
    Running,
)
from metaheur.compiled.translation.messages import refusal
from metaheur.errors import suggest
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood

_TIERS = {Neighbourhood: ("sweep", "anneal", "tabu"), Construction: ("fill",)}


class Member(NamedTuple):
    """`role` is field (with its type), method (with its type), property, constant or forwarded."""

    role: str
    value: Any


def member(owner: Any, name: str) -> Member | None:
    """None for what numba knows by itself."""
    if isinstance(owner, Opaque):
        raise refusal(f"compiled code cannot use a {owner.label}; {SOLUTIONS}")
    if owner == GENERATOR:
        function = drawing.METHODS.get(name)
        return Member("method", Method(owner, name, function)) if function else None
    if isinstance(owner, Running):
        if name not in running.MEMBERS:
            known = ", ".join(running.MEMBERS)
            raise refusal(f"run.{name} is not there in compiled code, which has {known}")
        return _of_class(owner, name, running.MEMBERS[name], None)
    if isinstance(owner, OneOf):
        found = [member(each, name) for each in owner.members]
        if all(each and each.role == "method" for each in found):
            return Member("method", Method(owner, name))
        return Member("property", defaults.getter(name))
    if isinstance(owner, Method) and owner.member == "super":
        order = owner.owner.cls.__mro__
        return _inherited(owner.owner, name, order[order.index(owner.home) + 1 :])
    if isinstance(owner, types.BaseNamedTuple) and name not in owner.fields:
        own = vars(owner.instance_class).get(name)
        return _of_class(owner, name, own, None) if own else None
    if not isinstance(owner, Object):
        return None
    if name not in owner.fields:
        return _inherited(owner, name, owner.cls.__mro__)
    if isinstance(field := owner.fields[name], Opaque):
        raise refusal(not_a_field(owner.cls, name, field.label))
    return Member("field", field)


def _inherited(owner: Object, name: str, order: tuple[type, ...]) -> Member:
    cls = owner.cls
    if any(issubclass(cls, kind) and name in names for kind, names in _TIERS.items()):
        raise StaysPlain(f"{cls.__name__} has a hand-written {name}, which Python calls")
    for home in order:
        if name in vars(home) and not inspect.ismemberdescriptor(vars(home)[name]):
            return _of_class(owner, name, vars(home)[name], home)
    if inner := getattr(cls, "forwards", None):
        return Member("property", defaults.getter(f"{inner}.{name}"))
    known = [n for n in (*owner.fields, *dir(cls)) if not n.startswith("_")]
    hint = suggest(name, known)
    if not hint.startswith("did"):
        hint = "use problem.copy(solution)" if name == "copy" else "add it as a field"
    raise refusal(f"{cls.__name__} has no attribute {name}; {hint}")


def _of_class(owner: Any, name: str, found: Any, home: type | None) -> Member:
    if isinstance(found, property):
        return Member("property", found.fget)
    if isinstance(found, staticmethod):
        return Member("constant", found.__func__)
    if isinstance(found, classmethod):
        return Member("constant", defaults.with_first(found.__func__, owner.cls))
    if isinstance(found, FunctionType):
        function = defaults.in_place_of(bare(found), getattr(owner, "cls", None))
        return Member("method", Method(owner, name, function, home))
    return Member("constant", found)
