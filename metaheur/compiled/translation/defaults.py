"""What is compiled in place of the few functions that lean on Python's own machinery."""

from __future__ import annotations

import copy
import dataclasses
import functools
import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs
import numpy as np
from numba.core import types

from metaheur.compiled.fingerprints import bare
from metaheur.compiled.shapes import fields_of
from metaheur.compiled.translation.kinds import PRESENT, Opaque, Record
from metaheur.compiled.translation.messages import refusal
from metaheur.engine import audit
from metaheur.errors import ConfigError
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.numbers import change

Function = Callable[..., Any]


def written(parameters: str, *lines: str, name: str = "written", **space: Any) -> Function:
    """A function from its source, which may use the names in `space`."""
    source = f"def {name}({parameters}):\n" + "".join(f"    {line}\n" for line in lines)
    space["__name__"] = __name__
    exec(compile(source, "<metaheur>", "exec"), space)
    function: Function = space[name]
    return function


@functools.cache
def getter(path: str) -> Function:
    return written("owner", f"return owner{'.' * path[0].isidentifier()}{path}")


@functools.cache
def constant(cls: type, name: str) -> Function:
    return written("", f"return cls.{name}", cls=cls)


@functools.cache
def caller(method: str, count: int, keywords: tuple[str, ...]) -> Function:
    given = [f"a{index}" for index in range(count)]
    passed = ", ".join([*given, *(f"{word}={word}" for word in keywords)])
    return written(", ".join(["owner", *given, *keywords]), f"return owner.{method}({passed})")


@functools.cache
def collector(generator: Function) -> Function:
    """For a generator that no loop takes directly."""
    names = ", ".join(f"a{index}" for index in range(generator.__code__.co_argcount))
    return written(names, f"return [item for item in generator({names})]", generator=generator)


@functools.cache
def with_first(function: Function, first: object) -> Function:
    names = ", ".join(f"a{index}" for index in range(function.__code__.co_argcount - 1))
    return written(names, f"return function(first, {names})", function=function, first=first)


def constructor(cls: Any, make: object) -> Function:
    """A record's `__init__`: it works out every field, and passes them to `make`."""
    parameters, values = [], []
    space: dict[str, Any] = {"make": make, "contiguous": contiguous}
    for index, field in enumerate(fields_of(cls)):
        name, default = getattr(field, "alias", field.name), field.default
        factory = getattr(default, "factory", getattr(field, "default_factory", None))
        missing = default is attrs.NOTHING or default is dataclasses.MISSING
        if factory in (dict, list, set):
            what = f"{cls.__name__}.{field.name} is a {factory.__name__}"
            raise refusal(f"{what}; keep its contents in numpy arrays and numbers", cls)
        if getattr(default, "takes_self", False) or (missing and not field.init and not factory):
            raise refusal(f"{cls.__name__}.{field.name} needs a plain default, or a value", cls)
        space[f"d{index}"] = factory if callable(factory) else default
        value = usual = f"d{index}()" if callable(factory) else f"d{index}"
        if field.init and missing and not callable(factory):
            parameters.append((field.kw_only is True, value := name))
        elif field.init:
            parameters.append((field.kw_only is True, f"{name}=None"))
            value = f"({usual} if {name} is None else {name})"
        if converter := getattr(field, "converter", None):
            space[f"c{index}"], value = converter, f"c{index}({value})"
        values.append(f"contiguous({value})")
    listed = [text for late, text in parameters if not late]
    listed += [text.partition("=")[0] + "=None" for late, text in parameters if late]
    after = [f"self.{n}()" for n in ("__attrs_post_init__", "__post_init__") if hasattr(cls, n)]
    made = f"self = make({', '.join(values)})"
    return written(", ".join(listed), made, *after, "return self", **space)


def contiguous(value: Any) -> Any:
    """A record's arrays all have one layout, so that records of a class have one type."""
    return value


def _pair(offer: Any, construction: Any) -> Any:
    if len(offer[0]) and len(offer[0]) != len(offer[1]):
        raise ConfigError(
            f"{type(construction).__name__}.candidates must give each element a score"
        )
    return offer


def _improved(result: Any, given: Any, search: Any) -> Any:
    return result  # None is refused where it is next used, while compiling.


def _refuse_infinite_gain(problem: Any, solution: Any, suspect: Any) -> None:
    if problem.feasible(solution) and math.isfinite(problem.objective(solution)):
        raise ConfigError(
            f"{type(suspect).__name__}: a delta is an infinite gain; an infeasible move's delta is "
            "inf, or -inf if the problem maximises"
        )


def remove_listed(construction: Any, problem: Any, partial: Any, numbers: Any) -> None:
    """Compiled code cannot index an array by a list."""
    array = np.empty(len(numbers), np.int64)
    for index, number in enumerate(numbers):
        array[index] = number
    construction.remove(problem, partial, array)


def _copy_array(array: Any) -> Any:
    return array.copy()


def _copier(kind: Any, remake: Callable[[Any], object]) -> Function:
    if isinstance(kind, Record):
        for name, field in kind.fields.items():
            if isinstance(field, Opaque):
                what = f"{kind.cls.__name__}.{name} is a {field.label}"
                raise refusal(f"{what}; keep its contents in numpy arrays and numbers", kind.cls)
        fields = ", ".join(f"copy(value.{name})" for name in kind.fields)
        return written("value", f"return make({fields})", make=remake(kind.cls), copy=copy.deepcopy)
    if isinstance(kind, types.BaseTuple):
        items = "".join(f"copy(value[{index}]), " for index in range(len(kind)))
        cls = getattr(kind, "instance_class", None)
        return written("value", f"return {'cls' * bool(cls)}({items})", cls=cls, copy=copy.deepcopy)
    return _copy_array if isinstance(kind, types.Array | types.List) else contiguous


def by_types(function: Any, kinds: tuple[Any, ...], remake: Callable[[Any], object]) -> Any:
    """What stands for `function` on such arguments."""
    if function is copy.deepcopy:
        return _copier(kinds[0], remake)
    if function is contiguous and isinstance(kinds[0], types.Array):
        return contiguous if kinds[0].layout == "C" and kinds[0].mutable else _copy_array
    if function is _touches and isinstance(kinds[-1], types.Array):
        return _touches_row
    return function


def _sample(self: Any, problem: Any, solution: Any, rng: np.random.Generator) -> Any:
    moves = self.moves(problem, solution)
    return moves[rng.integers(len(moves))] if len(moves) else None


def _sample_yielded(self: Any, problem: Any, solution: Any, rng: np.random.Generator) -> Any:
    count = 0
    for _ in self.moves(problem, solution):
        count += 1
    left = rng.integers(count) if count else 0
    for move in self.moves(problem, solution):
        if not left:
            return move
        left -= 1
    return None


def _touches(self: Any, problem: Any, solution: Any, move: Any) -> Any:
    return (move,)


def _touches_row(self: Any, problem: Any, solution: Any, move: Any) -> Any:
    key = 0
    for number in move:
        key = key * 1_000_003 + int(number)
    return (key,)


def _change(before: Any, after: Any) -> float:
    return 0.0 if after == before else float(after) - float(before)


def _any(items: Iterable[Any]) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


def _all(items: Iterable[Any]) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def _sum(items: Iterable[Any]) -> Any:
    total = 0
    for item in items:
        total += item
    return total


def _min(items: Iterable[Any]) -> Any:
    least = None
    for item in items:
        if least is None or item < PRESENT(least):
            least = item
    if least is None:
        raise ValueError("min() arg is an empty sequence")
    return PRESENT(least)


def _max(items: Iterable[Any]) -> Any:
    most = None
    for item in items:
        if most is None or item > PRESENT(most):
            most = item
    if most is None:
        raise ValueError("max() arg is an empty sequence")
    return PRESENT(most)


def to_list(items: Iterable[Any]) -> list[Any]:
    return [item for item in items]  # noqa: C416 - this loop is what a generator is fused with


def numbered(items: Iterable[Any], start: int = 0) -> Iterator[Any]:
    number = start
    for item in items:
        yield number, item
        number += 1


def sliced(items: Iterable[Any], start: int, stop: int) -> Iterator[Any]:
    place = 0
    for item in items:
        if place >= start:
            if place >= stop:
                return
            yield item
        place += 1  # noqa: SIM113 - enumerate of a range would not be fused


def length(items: Any) -> int:
    return len(items)


def item_at(items: Any, index: int) -> Any:
    return items[index]


def item_of_range(numbers: range, index: int) -> int:
    return numbers.start + numbers.step * (index if index >= 0 else index + len(numbers))


def listed_moves(neighbourhood: Any, problem: Any, solution: Any) -> Any:
    return to_list(neighbourhood.moves(problem, solution))


def mixed_moves(neighbourhood: Any, problem: Any, solution: Any) -> Iterator[Any]:
    """For one of several neighbourhoods, whose moves may be of several types."""
    moves = listed_moves(neighbourhood, problem, solution)
    for index in range(len(moves)):
        yield moves[index]


_SUBSTITUTES: dict[Any, Function] = {
    bare(Neighbourhood.sample): _sample,
    bare(Neighbourhood.touches): _touches,
    audit.pair: _pair,
    audit.improved: _improved,
    audit.refuse_infinite_gain: _refuse_infinite_gain,
    change: _change,
    any: _any,
    all: _all,
}


REDUCERS = {sum: _sum, min: _min, max: _max, any: _any, all: _all, list: to_list}
"""Inlined where they take a generator, so that no list is made."""


def in_place_of(function: Any, cls: Any = None) -> Any:
    found = _SUBSTITUTES.get(function, function) if callable(function) else function
    yields = found is _sample and inspect.isgeneratorfunction(bare(getattr(cls, "moves", None)))
    return _sample_yielded if yields else found
