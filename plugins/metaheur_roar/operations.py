"""Calling a model's operations, any of which it may lack."""

from __future__ import annotations

import random
from collections.abc import Hashable, Iterable, Set
from typing import Any

import numpy as np

from metaheur import ConfigError

LISTINGS = ("moves", "random_moves_without_replacement")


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


def plain_fields(value: object) -> dict[str, Hashable]:
    """An object's attributes that are plain data, frozen; not its links to the problem."""
    if isinstance(value, tuple):
        held = {str(index): item for index, item in enumerate(value)}
    else:
        state = object.__getstate__(value)  # None, a dict, or that and a dict of the slots.
        layers: Any = state if isinstance(state, tuple) else (state,)
        held = {name: item for layer in layers for name, item in (layer or {}).items()}
    frozen = {name: _frozen(item) for name, item in held.items()}
    return {name: item for name, item in frozen.items() if item is not None}


def _frozen(value: object) -> Hashable:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, Set):
        return tuple(sorted(map(_frozen, value), key=repr))
    return value if isinstance(value, int | float | str) else None
