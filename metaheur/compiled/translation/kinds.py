"""numba types for problems, parts, solutions and runs."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils, errors, types
from numba.core.datamodel import models
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, overload, register_model

from metaheur.compiled.shapes import word

WORD = ir.IntType(64)
_serials = itertools.count()
_numbers: dict[object, int] = {}


class Plan(NamedTuple):
    """How to do a call or read an attribute: `emit(lowerer, values)` gives a new reference."""

    result: Any
    emit: Callable[[Any, list[Any]], Any]


class Primitive:
    """A function of compiled code alone. `plan` is given the types of its arguments."""

    def __init__(self, plan: Callable[..., Plan]) -> None:
        self.plan = plan


class Kind(types.Type):  # type: ignore[misc]
    """A type known by its `traits`. Its name is short, as numba puts names into symbols."""

    def __init__(self, label: str, *traits: Any) -> None:
        self.traits = traits
        self.label = label
        number = _numbers.setdefault((type(self), traits), next(_serials))
        super().__init__(f"{label}#{number}")

    @property
    def key(self) -> Any:
        return self.name


class Static(Kind):
    """A Python object that is known while compiling: a function, a class, or something opaque."""

    def __init__(self, value: Any) -> None:
        self.value = value
        super().__init__(getattr(value, "__name__", type(value).__name__), _Same(value))


class _Same:
    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


class Opaque(Kind):
    """A field that compiled code cannot read."""

    def __init__(self, what: str) -> None:
        super().__init__(what, what)


class Word(Kind):
    def __init__(self) -> None:
        super().__init__("str")


class Object(Kind):
    def __init__(self, cls: type, fields: dict[str, Any]) -> None:
        self.cls, self.fields = cls, fields
        super().__init__(cls.__name__, cls, *fields.items())


class Held(Object):
    """A problem or a part: a pointer to its mirror, which does not change and is not counted."""


class Record(Object):
    """A solution or a partial: its fields lie behind one counted reference."""


class Running(Kind):
    def __init__(self, problem: Held) -> None:
        self.problem = problem
        super().__init__("Run", problem)


class Method(Kind):
    """A function with its first argument. Without a function, it is what `super()` gives."""

    def __init__(self, owner: Any, name: str, function: Any = None, home: Any = None) -> None:
        self.owner, self.member, self.function, self.home = owner, name, function, home
        super().__init__(name, owner, name, function, home)


class OneOf(Kind):
    """One of several types. Values of the same `family` go together, as a part and its move do."""

    def __init__(self, members: tuple[Any, ...], family: tuple[Any, ...]) -> None:
        self.members, self.family = members, family
        super().__init__(" or ".join(getattr(m, "label", str(m)) for m in members), members, family)


class Listing(Kind, types.IterableType):  # type: ignore[misc]
    """A sequence whose length is data."""

    item: Any

    @property
    def iterator_type(self) -> Cursor:
        return Cursor(self)


class Row(Listing):
    """A long tuple in a mirror."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__("tuple", item)


class Few(Listing):
    """At most so many integers: what tuples of several lengths have in common."""

    def __init__(self, most: int) -> None:
        self.most, self.item = most, types.int64
        super().__init__("tuple", most)

    def can_convert_from(self, _: Any, other: Any) -> Any:
        fits = (count := count_of_integers(other)) is not None and count <= self.most
        return Conversion.safe if fits else None


class Cursor(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        super().__init__(f"iter({listing})", listing.item)


def _plan_owner(method: Method) -> Plan:
    def emit(lower: Any, values: list[Any]) -> Any:
        return lower.owned(method.owner, lower.builder.extract_value(values[0], 0))

    return Plan(method.owner, emit)


OWNER = Primitive(_plan_owner)
"""The object that a method is bound to."""


def _plan_present(kind: Any) -> Plan:
    if kind == types.none:
        raise errors.TypingError("it is always None")
    inner = required(kind)
    return Plan(inner, lambda low, values: low.owned(inner, low.cast(values[0], kind, inner)))


PRESENT: Any = Primitive(_plan_present)
"""A value that is known not to be None."""


def count_of_integers(kind: Any) -> int | None:
    if isinstance(kind, Few):
        return kind.most
    plain = isinstance(kind, types.BaseAnonymousTuple)
    return len(kind) if plain and all(isinstance(k, types.Integer) for k in kind) else None


def required(kind: Any) -> Any:
    return kind.type if isinstance(kind, types.Optional) else kind


def _struct(cls: type, members: Callable[[Any], list[tuple[str, Any]]]) -> None:
    def __init__(self: Any, manager: Any, kind: Any) -> None:
        models.StructModel.__init__(self, manager, kind, members(kind))

    register_model(cls)(type(f"{cls.__name__}Model", (models.StructModel,), {"__init__": __init__}))


for _cls in (Static, Opaque, Held, Running):
    register_model(_cls)(models.OpaqueModel)
_struct(Word, lambda _: [("hash", types.int64)])
_struct(Record, lambda _: [("meminfo", types.MemInfoPointer(types.voidptr)), ("at", types.voidptr)])
_struct(Method, lambda kind: [("owner", kind.owner)])
_struct(Row, lambda _: [("count", types.int64), ("at", types.voidptr)])
_struct(Few, lambda kind: [("count", types.int64), ("at", types.UniTuple(types.int64, kind.most))])
_struct(Cursor, lambda kind: [("of", kind.listing), ("index", types.EphemeralPointer(types.int64))])
_struct(
    OneOf, lambda kind: [("tag", types.int64), *((f"m{i}", m) for i, m in enumerate(kind.members))]
)


@lower_cast(types.BaseTuple, Few)
@lower_cast(Few, Few)
def _to_few(context: Any, builder: Any, source: Any, target: Few, value: Any) -> Any:
    count = WORD(count_of_integers(source))
    if isinstance(source, Few):
        count, value = cgutils.unpack_tuple(builder, value, 2)
        source = types.UniTuple(types.int64, source.most)
    few = builder.insert_value(context.get_constant_null(target), count, 0)
    for index, kind in enumerate(source):
        item = context.cast(builder, builder.extract_value(value, index), kind, types.int64)
        few = builder.insert_value(few, item, [1, index])
    return few


def _hash_of(_: Any, text: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        known = isinstance(text, types.StringLiteral)
        return WORD(word(text.literal_value)) if known else builder.extract_value(values[0], 0)

    return (types.int64(text), emit) if isinstance(text, Word | types.StringLiteral) else None


_hash = intrinsic(prefer_literal=True)(_hash_of)


@overload(operator.eq, prefer_literal=True)
def _equal(a, b):  # type: ignore[no-untyped-def]
    return (lambda a, b: _hash(a) == _hash(b)) if Word() in (a, b) else None


@overload(operator.ne, prefer_literal=True)
def _unequal(a, b):  # type: ignore[no-untyped-def]
    return (lambda a, b: _hash(a) != _hash(b)) if Word() in (a, b) else None


def among_words(texts: Iterable[str]) -> Callable[[Any], bool]:
    hashes = tuple(map(word, texts))
    return lambda text: _hash(text) in hashes
