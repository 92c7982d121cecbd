"""Holding a model's increments against its values.

A model may keep its value up to date by its own increments, and the API cannot ask for one from
scratch. Then the two always agree, and a wrong increment shows as one solution with two values.
"""

from __future__ import annotations

import math
import random
import time
from collections.abc import Hashable, Iterator
from itertools import islice
from typing import Any

from metaheur_roar.operations import (
    LISTINGS,
    applied,
    attributes,
    has,
    listed,
    plain_fields,
    started,
    text_of,
)

_LISTED, _TRIED, _STEPS = 2000, 8, 4


class Audit:
    """Random walks over a model, for at most `seconds`. They draw from the `random` module."""

    def __init__(self, model: Any, seconds: float) -> None:
        self._model, self._end = model, time.monotonic() + seconds
        self._values: dict[Hashable, float] = {}
        self._scale = 0.0  # The largest value seen, whose rounding errors may linger in any other.

    def of_building(self) -> Iterator[str]:
        """The increments of construction and destruction moves, and the bounds on the way."""
        highest = -math.inf
        for solution, moves in self._built():
            bound, value = _ask(solution, "lower_bound"), solution.objective_value()
            highest = highest if bound is None else max(highest, bound)
            if value is not None and highest > value and not _close(highest, value):
                yield f"lower_bound is {highest} on the way to a solution of the value {value}"
            undoing = self._moves("destruction_neighbourhood", solution)
            for move in [*_some(moves), *_some(undoing)]:
                yield from _increments(move, solution, "lower_bound")
                yield from _increments(move, solution, "objective_value")

    def of_moving(self, *, by_fields: bool) -> Iterator[str]:
        """Solutions that local moves reach twice, with two values.

        They are the same if `to_textio` or `invert_move` says so; with `by_fields` also if all
        their attributes are, but for the value.
        """
        solution = self._feasible()
        for _ in range(_STEPS):
            if solution is None:
                return
            yield from self._noted(solution, by_fields, None)
            here, solution = solution, None
            for move in _some(self._moves("local_neighbourhood", here)):
                if (moved := _after(move, here)) is None:
                    continue
                solution = moved
                yield from self._noted(moved, by_fields, move)
                if has(move, "invert_move"):
                    back = applied(move.invert_move(), moved.copy_solution()).objective_value()
                    if back is None or not _close(back, here.objective_value(), self._scale):
                        yield _twice(here.objective_value(), back, move)
                others = self._moves("local_neighbourhood", moved)
                # A move's reverse mostly has the same numbers, as an insertion's has.
                numbers = _numbers(move)
                alike = [other for other in others if _numbers(other) == numbers]
                for other in [*alike[:_TRIED], *_some(others)]:
                    if (again := _after(other, moved)) is not None:
                        yield from self._noted(again, by_fields, move)

    def _built(self) -> Iterator[tuple[Any, list[Any]]]:
        """The solutions of one random construction, each with its moves."""
        if not has(self._model, "construction_neighbourhood"):
            return
        solution = self._model.empty_solution()
        while True:
            moves = self._moves("construction_neighbourhood", solution)
            yield solution, moves
            random.shuffle(moves)
            for move in moves:
                if _ask(move, "lower_bound_increment", solution) is not None:
                    break
            else:
                return
            solution = applied(move, solution.copy_solution())

    def _feasible(self) -> Any:
        found = started(self._model)
        if found is None:
            for solution, _ in self._built():
                found = found if solution.objective_value() is None else solution
        return None if found is None or found.objective_value() is None else found

    def _moves(self, kind: str, solution: Any) -> list[Any]:
        if not has(self._model, kind) or time.monotonic() > self._end:
            return []
        neighbourhood = getattr(self._model, kind)()
        if any(has(neighbourhood, listing) for listing in LISTINGS):
            return list(islice(listed(neighbourhood, solution), _LISTED))
        drawn = (_ask(neighbourhood, "random_move", solution) for _ in range(4 * _TRIED))
        return [move for move in drawn if move is not None]

    def _noted(self, solution: Any, by_fields: bool, move: Any) -> Iterator[str]:
        value = solution.objective_value()
        self._scale = max(self._scale, abs(value))
        names: list[Hashable] = [text_of(solution)] if has(solution, "to_textio") else []
        if by_fields and (fields := _all_but_the_value(solution, value, self._model)):
            names.append(fields)
        for name in names:
            if not _close(known := self._values.setdefault(name, value), value, self._scale):
                yield _twice(known, value, move)


def _increments(move: Any, solution: Any, measure: str) -> Iterator[str]:
    """A move whose increment is None is never made, here as in a run."""
    claimed = _ask(move, f"{measure}_increment", solution)
    if claimed is None or not has(solution, measure):
        return
    before = _ask(solution, measure)
    after = _ask(applied(move, solution.copy_solution()), measure)
    if before is not None and after is not None:
        if not _close(before + claimed, after, before):
            name = f"{type(move).__name__}.{measure}_increment"
            yield f"{name} is {claimed}, but {measure} goes from {before} to {after}"
    elif measure == "lower_bound":
        name = f"{type(move).__name__}.lower_bound_increment"
        yield f"{name} is {claimed}, not None, though lower_bound goes from {before} to {after}"


def _after(move: Any, solution: Any) -> Any:
    """The solution that a local move leads to; None if that is infeasible."""
    if has(move, "objective_value_increment") and move.objective_value_increment(solution) is None:
        return None
    moved = applied(move, solution.copy_solution())
    return None if moved.objective_value() is None else moved


def _all_but_the_value(solution: Any, value: float, model: Any) -> Hashable:
    """None unless the attributes are plain data that holds more than single numbers."""
    fields = plain_fields(solution)
    others = [item for name, item in attributes(solution).items() if name not in fields]
    nested = any("None" in repr(item) for item in fields.values())
    if nested or any(item is not model and item is not None for item in others):
        return None
    if not any(isinstance(item, tuple) for item in fields.values()):
        return None
    return tuple((name, item) for name, item in fields.items() if item not in (value, -value))


def _twice(one: float, other: float | None, move: Any) -> str:
    return (
        f"one solution has the objective_value {one}, and {other} when moves lead back to it: "
        f"the objective_value_increment or apply_move of {type(move).__name__} is wrong"
    )


def _ask(owner: Any, operation: str, *arguments: Any) -> Any:
    return getattr(owner, operation)(*arguments) if has(owner, operation) else None


def _some(moves: list[Any]) -> list[Any]:
    return random.sample(moves, min(len(moves), _TRIED))


def _numbers(move: Any) -> set[Hashable]:
    return set(plain_fields(move).values())


def _close(one: float, other: float, scale: float = 0.0) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-7 * abs(scale))
