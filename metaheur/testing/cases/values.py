"""Comparing values of any type: they may lack `__eq__`, and hold arrays, caches or scratch space.

Where a value's meaning is unclear these functions look at less of it, which can only make a law
miss a fault in one case, never blame a sound part.
"""

from __future__ import annotations

import functools
import hashlib
import io
import operator
import pickle
import random
from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Set
from enum import Enum
from types import FunctionType, MemberDescriptorType, ModuleType
from typing import Any

import attrs
import cloudpickle
import numpy as np

from metaheur.interfaces.problem import Problem

_SCALARS = (type(None), bool, int, float, str, bytes, Enum)
_SEQUENCES = (list, tuple, range, deque, bytearray)


def overrides(owner: object, base: type, method: str) -> bool:
    return getattr(type(owner), method) is not getattr(base, method)


def attributes(value: object) -> dict[str, Any]:
    """What an object holds now, without waking any lazy attribute."""
    if isinstance(value, type | ModuleType | FunctionType):
        return {}
    found = dict(getattr(value, "__dict__", {}))
    for cls in type(value).__mro__:
        for name, slot in vars(cls).items():
            if isinstance(slot, MemberDescriptorType) and not name.startswith("__"):
                try:
                    found[name] = slot.__get__(value)
                except AttributeError:
                    continue
    return found


def key(value: Any, depth: int = 2) -> Hashable:
    """What identifies a move or an element: `(1, 2)`, `[1, 2]` and an array of them are alike."""
    if isinstance(value, _SCALARS):
        return value if value == value else "nan"
    if isinstance(value, np.ndarray | np.generic):
        return key(value.tolist(), depth)
    if isinstance(value, _SEQUENCES):
        return tuple([key(item, depth) for item in value])
    if isinstance(value, Set):
        return frozenset(key(item, depth) for item in value)
    if isinstance(value, Mapping):
        return frozenset((key(k, depth), key(v, depth)) for k, v in value.items())
    if not depth or isinstance(value, Problem):
        return type(value).__name__
    held = attributes(value)
    if attrs.has(type(value)):
        held = {f.name: held.get(f.name) for f in attrs.fields(type(value)) if f.eq}
    public = {name: item for name, item in held.items() if not name.startswith("_")}
    return type(value).__name__, key(public or held, depth - 1)


def content(problem: Problem[Any], solution: Any) -> Hashable:
    """The part of a solution that is surely no cache: plain data, or what `encode` writes."""
    if (plain := _outline(solution, encoded=False)) is not None:
        return plain
    if overrides(problem, Problem, "encode"):
        return encoded_content(problem.encode(solution))
    return None


def encoded_content(data: Any) -> Hashable:
    """JSON data without the order of its lists, which may be that of a set."""
    return _outline(data, encoded=True)


def _outline(value: Any, *, encoded: bool) -> Hashable:
    if isinstance(value, float):  # Fractions may drift when a change is made and undone.
        return round(value) if abs(value) < 1e9 and abs(value - round(value)) < 1e-6 else "real"
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return _outline(value.tolist(), encoded=encoded)
    if isinstance(value, Mapping) and (encoded or not any(isinstance(k, str) for k in value)):
        return frozenset((key(k), _outline(v, encoded=encoded)) for k, v in value.items())
    if not isinstance(value, (*_SEQUENCES, Set)) or hasattr(value, "_fields"):
        return None
    items = [_outline(item, encoded=encoded) for item in value]
    return tuple(sorted(items, key=hash) if encoded or isinstance(value, Set) else items)


def leaves(value: Any, path: str = "", *, private: bool = False) -> Iterator[tuple[str, Any]]:
    """The arrays, flat containers and other ends of an object's graph, each with its path.

    Cached properties are left out, and so are private attributes unless they are asked for.
    """
    seen, stack = set(), [(path, value)]
    while stack:
        path, value = stack.pop()
        if isinstance(value, (*_SCALARS, np.ndarray, np.generic, Set, range, random.Random)):
            yield path, value
        elif id(value) in seen:
            continue
        elif isinstance(value, Mapping):
            stack += [(f"{path}[{name!r}]", item) for name, item in value.items()]
        elif isinstance(value, _SEQUENCES):
            if all(isinstance(item, _SCALARS) for item in value):
                yield path, value
            else:
                yield f"len({path})", len(value)
                stack += [(f"{path}[{i}]", item) for i, item in enumerate(value)]
        elif held := attributes(value):
            stack += [(f"{path}.{n}", v) for n, v in held.items() if _counts(value, n, private)]
        else:
            yield path, value
        seen.add(id(value))


def _counts(owner: object, name: str, private: bool) -> bool:
    cls = type(owner)
    if attrs.has(cls):
        field = attrs.fields_dict(cls).get(name)
        return field is not None and (private or field.init or not name.startswith("_"))
    lazy = isinstance(getattr(cls, name, None), functools.cached_property)
    return not lazy and (private or not name.startswith("_"))


def snapshot(value: Any, name: str, *, private: bool = False) -> dict[str, Hashable]:
    """A digest by path. None is left out, since a lazy attribute starts as that."""
    digests: dict[str, Hashable] = {}
    for path, leaf in leaves(value, name, private=private):
        if isinstance(leaf, np.ndarray) and leaf.dtype != object:
            digests[path] = leaf.shape, hashlib.blake2b(leaf.tobytes()).digest()
        elif isinstance(leaf, list | tuple):  # Of scalars, or it would be no leaf.
            digests[path] = tuple(leaf)
        elif leaf is not None:
            digests[path] = key(leaf, 0)
    return digests


def size(problem: Any) -> int:
    """About how many numbers an instance holds."""
    return sum(
        leaf.size if isinstance(leaf, np.ndarray) else operator.length_hint(leaf, 1)
        for _, leaf in leaves(problem, private=True)
    )


def holds_generator(value: Any) -> bool:
    """Whether a partial carries randomness of its own, so that no two builds need agree."""
    return any(
        isinstance(leaf, np.random.Generator | np.random.RandomState | random.Random)
        or (isinstance(leaf, np.ndarray) and leaf.dtype == np.uint64 and leaf.size == 1)
        for _, leaf in leaves(value, private=True)
    )


def is_whole(problem: Any) -> bool:
    """Whether all numbers of an instance are whole, so that no sum of them rounds."""
    return all((numbers == numbers.round()).all() for numbers in floats(problem))


def floats(problem: Any) -> Iterator[np.ndarray[Any, Any]]:
    """The floating-point numbers of an instance, as arrays."""
    for _, leaf in leaves(problem):
        if isinstance(leaf, list | tuple | deque):
            leaf = [item for item in leaf if isinstance(item, float)]
        elif not isinstance(leaf, float | np.ndarray | np.floating):
            continue
        if (numbers := np.asarray(leaf)).dtype.kind == "f":
            yield numbers


def through_pickle(value: Any) -> Any:
    """`value` after pickling, with the classes that it had.

    Loading a class that was pickled by value would replace its methods, here in this process, by
    ones that know neither their file nor their source.
    """
    cloudpickle.dumps(value)
    classes: list[type] = []

    class Dumper(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, one: object) -> int | None:
            if not isinstance(one, type):
                return None
            classes.append(one)
            return len(classes) - 1

    class Loader(pickle.Unpickler):
        def persistent_load(self, index: int) -> type:
            return classes[index]

    Dumper(file := io.BytesIO()).dump(value)
    return Loader(io.BytesIO(file.getvalue())).load()
