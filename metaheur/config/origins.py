"""What `read_problem` read an instance with, kept for its results."""

from __future__ import annotations

import weakref
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple


class Origin(NamedTuple):
    name: str
    options: Mapping[str, Any]


# By identity, and beside the problems: they may be frozen, and need not be hashable.
_ORIGINS: dict[int, Origin] = {}


def remember(problem: object, origin: Origin) -> None:
    with suppress(TypeError):  # Slots may rule weak references out.
        weakref.finalize(problem, _ORIGINS.pop, id(problem), None)
        _ORIGINS[id(problem)] = origin


def origin_of(problem: object) -> Origin:
    return _ORIGINS.get(id(problem), Origin("", {}))
