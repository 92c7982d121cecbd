"""Calling a model's operations, any of which it may lack."""

from __future__ import annotations

import io
import random
from collections.abc import Hashable, Iterable, Set
from typing import Any

import numpy as np

from metaheur import ConfigError

LISTINGS = ("moves", "random_moves_without_replacement")
_TRIES = 20


def has(owner: object, operation: str) -> bool:
    """Whether it is implemented: a class may inherit just the empty method of an API protocol."""
    method = getattr(owner, operation, None)
    origin = getattr(method, "__module__", None) or ""
    return callable(method) and not origin.startswith("roar_net_api.")


def first_of(owner: object, *operations: str, by: str) -> Any:
    """The first of these methods that `owner` has."""
    for operation in operations:
        if has(owner, operation):
            return getattr(owner, operation)
    raise ConfigError(
        f"{by} needs the operation {' or '.join(operations)}, "
        f"which the model's {type(owner).__name__} lacks"
    )


def listed(neighbourhood: object, solution: object) -> Iterable[Any]:
    moves: Iterable[Any] = first_of(neighbourhood, *LISTINGS, by="listing moves")(solution)
    return moves


def applied(move: Any, solution: object) -> Any:
    if (result := move.apply_move(solution)) is None:
        raise ConfigError(f"{type(move).__name__}.apply_move must return the solution")
    return result


def seed(rng: np.random.Generator) -> None:
    """Make the global `random` module, from which models draw, follow the run's generator."""
    random.seed(int(rng.bit_generator.random_raw()))


def started(model: Any) -> Any:
    """A random or else a heuristic solution; None if there is none, as a heuristic may fail."""
    if has(model, "random_solution"):
        return model.random_solution()
    tries = range(_TRIES if has(model, "heuristic_solution") else 0)
    return next((found for _ in tries if (found := model.heuristic_solution()) is not None), None)


def text_of(solution: Any) -> str:
    if not has(solution, "to_textio"):
        return f"{solution}\n"
    file = io.StringIO()
    solution.to_textio(file)
    return file.getvalue()


def attributes(value: object) -> dict[str, Any]:
    if isinstance(value, tuple):
        return {str(index): item for index, item in enumerate(value)}
    state = object.__getstate__(value)  # None, a dict, or that and a dict of the slots.
    layers: Any = state if isinstance(state, tuple) else (state,)
    return {name: item for layer in layers for name, item in (layer or {}).items()}


def plain_fields(value: object) -> dict[str, Hashable]:
    """An object's attributes that are plain data, frozen; not its links to the problem."""
    frozen = {name: _frozen(item) for name, item in attributes(value).items()}
    return {name: item for name, item in frozen.items() if item is not None}


def _frozen(value: object) -> Hashable:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, Set):
        return tuple(sorted(map(_frozen, value), key=repr))
    return value if isinstance(value, int | float | str) else None
