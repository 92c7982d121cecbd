"""How compiled code sees Python's values, and how they pass to and fro. No numba is needed here.

A problem or a part is *mirrored*: its numbers, and the addresses of its arrays, are written once
into a block of words that compiled code reads through a bare pointer. A solution is a *record*,
which crosses as nested tuples at each call. The arrays of both are shared, never copied.
"""

from __future__ import annotations

import dataclasses
import enum
import functools
import hashlib
import struct
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from types import MemberDescriptorType
from typing import Any, NamedTuple

import attrs
import numpy as np

from metaheur.compiled.fingerprints import is_library
from metaheur.engine.run import Run, workings
from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem

MARK = "_marked_by_jit"
LONGEST_TUPLE = 12  # A longer one is a row, whose length is data.
HEAD = 3  # A mirror's words before its fields.
_DEEPEST = 24


class Shape(NamedTuple):
    """All that machine code depends on in a value.

    Attributes:
        kind: bool, int, float, none, word, array, tuple, row, mixed (one of several parts), part,
            record, optional, run, rng, plain (as numba boxes it) or opaque.
        detail: The class; for an array its dtype, dimensions, layout and whether it is read-only.
    """

    kind: str
    detail: Any = None
    items: tuple[Shape, ...] = ()
    names: tuple[str, ...] = ()

    def all(self) -> Iterator[Shape]:
        yield self
        for item in self.items:
            yield from item.all()

    def with_classes(self, change: Any) -> Shape:
        """With `change` applied to each class, which a file cannot hold."""
        classy = self.kind in ("part", "record", "tuple") and self.detail is not None
        items = tuple(item.with_classes(change) for item in self.items)
        return self._replace(detail=change(self.detail) if classy else self.detail, items=items)


BOOL, INT, FLOAT, NONE, WORD = map(Shape, ("bool", "int", "float", "none", "word"))


def is_marked(value: object) -> bool:
    return MARK in vars(type(value))


def word(text: object) -> int:
    """Compiled code only ever compares a string, so a hash stands for it."""
    digest = hashlib.sha256(str(text).encode(errors="backslashreplace")).digest()
    return int.from_bytes(digest[:8], "little", signed=True)


@functools.lru_cache(maxsize=1024)
def declared(cls: type) -> dict[str, bool] | None:
    """The fields of an attrs class or a dataclass, and for each whether it is said to be float."""
    if not (attrs.has(cls) or dataclasses.is_dataclass(cls)):
        return None
    fields = fields_of(cls)
    floats = ("float", "float | None", "np.float64", str(float), str(float | None), str(np.float64))
    return {field.name: str(field.type) in floats for field in fields}


def fields_of(cls: Any) -> Any:
    return dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else attrs.fields(cls)


def _scalar(value: Any, floating: bool) -> Shape | None:
    if isinstance(value, bool | np.bool_):
        return BOOL
    if isinstance(value, int | np.integer):
        return FLOAT if floating or not -(2**63) <= value < 2**63 else INT
    if isinstance(value, float | np.floating | Decimal | Fraction):
        return FLOAT
    return NONE if value is None else None


def _array(array: Any) -> Shape:
    kind, flags = array.dtype, array.flags
    numbers = kind.kind in "biufc" and kind.char not in "egG"
    usable = (numbers or kind.names) and kind.isnative and not kind.hasobject and flags.aligned
    if not usable or hasattr(array, "mask"):
        return Shape("opaque", f"array of {kind}")
    layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
    return Shape("array", (kind, array.ndim, layout, not flags.writeable))


class Mirror:
    """A problem or a part, with those of its attributes that have one of `names`.

    Attributes:
        address: Of its words. The first is `state`, the address of the run's own, and the next
            two are a tally.
        parts: Itself and the parts within it, each with its words.
    """

    def __init__(self, part: object, names: Collection[str], state: int) -> None:
        self.parts: list[tuple[object, Any]] = []
        self._names, self._state = names, state
        self._kept: list[object] = []
        self._path: list[int] = []
        self.shape, (self.address,) = self._part(part)

    def _part(self, part: object) -> tuple[Shape, list[int]]:
        cls: type = type(part)
        self._path.append(id(part))
        held = {*getattr(part, "__dict__", ()), *_stored(cls)}
        names = tuple(sorted(n for n in held if n in self._names and hasattr(part, n)))
        floats = declared(cls) or {}
        fields = [self._value(getattr(part, name), floats.get(name, False)) for name in names]
        self._path.pop()
        shape = Shape("part", cls, tuple(shape for shape, _ in fields), names)
        address = self._block([self._state, 0, 0, *(w for _, words in fields for w in words)])
        self.parts.append((part, self._kept[-1]))
        return shape, [address]

    def _block(self, words: list[int]) -> int:
        block = np.array(words, dtype=np.int64)
        self._kept.append(block)
        return int(block.ctypes.data)

    def _value(self, value: Any, floating: bool = False) -> tuple[Shape, list[int]]:
        if shape := _scalar(value, floating):
            if shape is FLOAT:
                return shape, list(struct.unpack("q", struct.pack("d", float(value))))
            return shape, [] if shape is NONE else [int(value)]
        if isinstance(value, str | enum.Enum):
            return WORD, [word(value)]
        if isinstance(value, np.ndarray):
            self._kept.append(value)
            shape = _array(value)
            return shape, [value.ctypes.data, *value.shape, *value.strides] * (shape[0] == "array")
        if isinstance(value, tuple | list):
            return self._sequence(value)
        if isinstance(value, Run):
            return Shape("run", items=(self._part(workings(value).problem)[0],)), [self._state]
        own = isinstance(value, Part | Problem) or not is_library(type(value).__module__)
        if own and id(value) not in self._path and len(self._path) < _DEEPEST:
            return self._part(value)
        return Shape("opaque", type(value).__name__), []

    def _sequence(self, values: Any) -> tuple[Shape, list[int]]:
        named = type(values) if hasattr(values, "_fields") else None
        kinds = {_scalar(value, False) for value in values}
        long = not named and len(values) > LONGEST_TUPLE
        if long and kinds <= {INT, FLOAT, BOOL}:
            array = np.array(values, dtype=float if FLOAT in kinds else None)
            array.flags.writeable = False
            return self._value(array)
        items = [self._value(value, not named and kinds == {INT, FLOAT}) for value in values]
        shapes = tuple(dict.fromkeys(shape for shape, _ in items))
        if not named and shapes[1:] and all(shape.kind == "part" for shape in shapes):
            mixed = Shape("mixed", items=shapes)
            items, shapes = [(mixed, [shapes.index(s), *words]) for s, words in items], (mixed,)
        words = [word for _, some in items for word in some]
        if long and not shapes[1:]:
            return Shape("row", items=shapes), [self._block(words), len(items)]
        if long:
            return Shape("opaque", f"{type(values).__name__} of unlike items"), []
        return Shape("tuple", named, tuple(shape for shape, _ in items)), words


@functools.lru_cache(maxsize=1024)
def _stored(cls: type) -> tuple[str, ...]:
    kinds = MemberDescriptorType, functools.cached_property
    members = {name: member for base in cls.__mro__[::-1] for name, member in vars(base).items()}
    return tuple(n for n, m in members.items() if isinstance(m, kinds) and not n.startswith("__"))


def pack(value: Any, origins: list[Any], floating: bool = False) -> tuple[Shape, Any]:
    """A solution or a number as numba takes it. `origins` collects the records, in order."""
    if isinstance(value, np.ndarray):
        shape = _array(value)
        return shape, value if shape.kind == "array" else None
    if scalar := _scalar(value, floating):
        return scalar, None if scalar is NONE else _PYTHON[scalar.kind](value)
    cls: type = type(value)
    if isinstance(value, tuple):
        items = [pack(item, origins) for item in value]
        shape = Shape("tuple", None if cls is tuple else cls, tuple(s for s, _ in items))
        return shape, tuple(packed for _, packed in items)
    if (fields := declared(cls)) is None:
        return Shape("opaque", cls.__name__), None
    origins.append(value)
    shapes, data = [], [len(origins)]
    for name, is_float in fields.items():
        field = getattr(value, name, None)
        if isinstance(field, np.ndarray) and not field.flags.carray:
            field = field.copy()
        shape, packed = pack(field, origins, is_float)
        shapes.append(shape)
        data.append(packed)
    return Shape("record", cls, tuple(shapes), tuple(fields)), tuple(data)


_PYTHON = {"bool": bool, "int": int, "float": float}


def unpack(shape: Shape, data: Any, origins: list[Any]) -> Any:
    """The reverse of `pack`. A record that came from Python is brought up to date, in place."""
    if not shape.items or data is None:
        return data
    if shape.kind == "optional":
        return unpack(shape.items[0], data, origins)
    if shape.kind == "tuple":
        items = [unpack(s, item, origins) for s, item in zip(shape.items, data, strict=True)]
        return shape.detail(*items) if shape.detail else tuple(items)
    record = origins[data[0] - 1] if data[0] and origins else object.__new__(shape.detail)
    for name, item, field in zip(shape.names, shape.items, data[1:], strict=True):
        object.__setattr__(record, name, unpack(item, field, origins) if item.items else field)
    return record
