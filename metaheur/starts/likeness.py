"""What solutions that were built for an instance tell about any other solution of it."""

from __future__ import annotations

import dataclasses
import time
from collections import deque
from collections.abc import Iterator, Mapping, Set, Sized
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from metaheur.engine.construct import construct
from metaheur.engine.run import Run
from metaheur.errors import InputError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.problem import Problem
from metaheur.rcls.greedy import Greedy
from metaheur.rcls.uniform import Uniform

PLAIN = (list, tuple, range, deque, Set, Mapping, np.ndarray, np.generic, str, bytes, int, float)

_SHAPED = (np.ndarray, list, tuple, bytearray)
_DEPTH = 3
_SAMPLES, _SAMPLING_SECONDS = 8, 2.0


class Likeness:
    """Compares solutions with one that `construction` builds, calling no code on them."""

    def __init__(self, problem: Problem[Any], construction: Construction) -> None:
        self._problem, self._construction = problem, construction
        # Lists cannot crash compiled code, so they are left to a problem that judges for itself.
        self._lists = type(problem).feasible is Problem.feasible
        self.model = construct(problem, construction, Greedy(), Run(problem))

    def same_kind(self, solution: object) -> bool:
        """By the names of classes, since a notebook defines a class anew each time a cell runs."""
        mine, theirs = (
            {cls.__name__ for cls in type(one).__mro__} - {"object", "Generic", "ABC"}
            for one in (self.model, solution)
        )
        return bool(mine & theirs)

    def check(self, solution: object) -> None:
        """Raise an `InputError` if a shape, an index or a count in `solution` cannot be right."""
        if not self.same_kind(solution):
            raise InputError(
                f"it is a {type(solution).__name__}, not a {type(self.model).__name__}"
            )
        given = dict(_leaves(solution))
        for place, wanted in _leaves(self.model):
            if fault := self._fault(place, wanted, given.get(place)):
                raise InputError(f"its {place.lstrip('._')} {fault}" if place else f"it {fault}")

    def _fault(self, place: str, wanted: Any, found: Any) -> str | None:
        if isinstance(wanted, np.ndarray):
            if not isinstance(found, np.ndarray):
                return "is not an array"
            if wanted.dtype.kind in "iub" and found.dtype.kind not in "iub":
                return f"holds {found.dtype}, not {wanted.dtype}"
        elif isinstance(wanted, int | np.integer):
            return self._count_fault(place, int(wanted), found) if place else None
        elif not self._lists or not isinstance(found, _SHAPED):
            return None
        shape, right = _shape(found), _shape(wanted)
        if len(shape) != len(right) or any(
            length != right[axis] and self._fixed(place, right[axis], axis)
            for axis, length in enumerate(shape)
        ):
            return f"has the shape {shape}, not {right}"
        strays = _is_order(wanted) and ((found < 0) | (found >= len(wanted))).any()
        if strays and all(_is_order(other.get(place)) for other in self._others):
            return f"holds an index outside 0 to {len(wanted) - 1}"
        return None

    def _count_fault(self, place: str, wanted: int, found: Any) -> str | None:
        """A count that every built solution has, such as the number of items to choose."""
        sizes = set(_sizes(self._problem))
        if wanted < 2 or wanted not in sizes:
            return None
        most = max([wanted, *(n for _, leaf in _leaves(self.model) for n in _shape(leaf))])
        if isinstance(found, int | np.integer) and 0 <= found <= most:
            return None
        counts = all(np.array_equal(other.get(place, -1), wanted) for other in self._others)
        return f"is {found!r:.30}, not a count from 0 to {most}" if counts else None

    def _fixed(self, place: str, length: int, axis: int) -> bool:
        """A length may be a matter of choice, like the number of bins in a packing.

        It is fixed if it is one of the instance's sizes, or one more, and random solutions have it.
        """
        return bool(set(_sizes(self._problem)) & {length, length - 1}) and all(
            _shape(other.get(place))[axis : axis + 1] == (length,) for other in self._others
        )

    @cached_property
    def _others(self) -> list[dict[str, Any]]:
        found: list[dict[str, Any]] = []
        problem, end = self._problem, time.monotonic() + _SAMPLING_SECONDS
        while len(found) < _SAMPLES and time.monotonic() < end:
            built = construct(problem, self._construction, Uniform(), Run(problem, seed=len(found)))
            found.append(dict(_leaves(built)))
        return found


def like(model: Any, data: Any) -> Any:
    """Plain `data` in the types of `model`: the reverse of the default `encode`."""
    if isinstance(model, np.ndarray):
        given = np.asarray(data)
        with np.errstate(invalid="ignore"):
            array = given.astype(model.dtype, order="C")
        if model.dtype.kind != "f" and not np.array_equal(array, given):
            raise InputError(f"it holds values that are not {model.dtype}")
        return array
    if attrs.has(type(model)) or dataclasses.is_dataclass(model):
        fields = _fields(model)
        if not isinstance(data, Mapping) or not data or not data.keys() <= fields.keys():
            raise InputError(f"it is not a {type(model).__name__}, nor a table of its fields")
        made = object.__new__(type(model))
        for name, value in fields.items():
            object.__setattr__(made, name, like(value, data[name]))
        return made
    if type(model) in (list, tuple, set, frozenset, deque) and not isinstance(data, Mapping | str):
        first = next(iter(model), None)
        alike = all(type(item) is type(first) for item in model)
        return type(model)(like(first, item) if alike else item for item in data)
    if type(model) is dict and isinstance(data, Mapping):
        keys = {str(key): key for key in model}
        return {keys.get(key, key): value for key, value in data.items()}
    return data


def _fields(value: object) -> dict[str, Any]:
    state: Any = object.__getstate__(value)  # None, a dict, or that and a dict of the slots.
    layers = state if isinstance(state, tuple) else (state,)
    return {name: item for layer in layers for name, item in (layer or {}).items()}


def _within(value: object) -> dict[str, Any]:
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return dict(value._asdict())
    if isinstance(value, tuple | list) and len(value) <= 8:
        return {str(i): item for i, item in enumerate(value) if isinstance(item, np.ndarray)}
    if isinstance(value, dict) and len(value) <= 8:
        return {str(key): item for key, item in value.items()}
    return {} if isinstance(value, PLAIN) or callable(value) else _fields(value)


def _leaves(value: object, place: str = "", depth: int = _DEPTH) -> Iterator[tuple[str, Any]]:
    """The arrays, lists and whole numbers in a solution, by their places."""
    if isinstance(value, (*_SHAPED, int, np.integer)):
        yield place, value
    if depth:
        for name, item in _within(value).items():
            yield from _leaves(item, f"{place}.{name}", depth - 1)


def _shape(value: object) -> tuple[int, ...]:
    if isinstance(value, np.ndarray):
        return tuple(value.shape)
    return (len(value),) if isinstance(value, _SHAPED) else ()


def _is_order(value: object) -> bool:
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "iu" or value.size < 3:
        return False
    return np.array_equal(np.sort(value), np.arange(value.size))


def _sizes(value: object, depth: int = 2) -> Iterator[int]:
    if isinstance(value, np.ndarray):
        yield from (*value.shape, value.size)
    elif isinstance(value, int | np.integer):
        yield int(value)
    elif isinstance(value, Sized) and not isinstance(value, str | type):
        yield len(value)
    if depth:
        for item in _within(value).values():
            yield from _sizes(item, depth - 1)
