"""The tables of a study file, read with checks."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from metaheur.errors import ConfigError, MetaheurError, suggest
from metaheur.interfaces.part import Part, parameters

MAX_RUNS = 1_000_000
MAX_GRID = 10_000

_NOUNS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


class Section:
    """A table whose keys are known; with no `keys`, any are allowed."""

    def __init__(self, table: Any, *keys: str) -> None:
        if not isinstance(table, Mapping):
            raise ConfigError(f"expected a table, not {table!r:.60}")
        for key in table:
            if keys and key not in keys:
                raise ConfigError(f"unknown key {key!r}; {suggest(str(key), keys)}")
        self._table = table

    def get(self, key: str, *kinds: type, default: Any = None) -> Any:
        if key not in self._table:
            return default
        value = _plain(self._table[key])
        objects = tuple(kind for kind in kinds if kind not in _NOUNS)
        fits = type(value) in kinds or (type(value) is int and float in kinds)
        if not fits and not isinstance(value, objects):
            wanted = " or ".join(_NOUNS[kind] for kind in kinds if kind in _NOUNS)
            raise ConfigError(f"{key} must be {wanted}, not {value!r:.60}")
        return value

    def need(self, key: str, *kinds: type) -> Any:
        value = self.get(key, *kinds)
        if value is None or (type(value) in (str, list, dict) and not value):
            raise ConfigError(f"{key} is {'missing' if value is None else 'empty'}")
        return value

    def whole_numbers(self, key: str, least: int) -> tuple[int, ...]:
        numbers = self.get(key, list, default=[])
        if not all(type(number) is int and number >= least for number in numbers):
            raise ConfigError(f"{key} must be whole numbers from {least} up, not {numbers!r:.60}")
        return tuple(dict.fromkeys(numbers))

    def seeds(self, default: tuple[int, ...]) -> tuple[int, ...]:
        if (seeds := self.get("seeds", int, list)) is None:
            return default
        if isinstance(seeds, int) and 1 <= seeds <= MAX_RUNS:
            return tuple(range(1, seeds + 1))
        if isinstance(seeds, int) or not seeds:
            raise ConfigError(f"seeds must be a list, or a count from 1 to {MAX_RUNS:,}")
        return self.whole_numbers("seeds", 0)

    def grid(self) -> list[dict[str, Any]]:
        """Every combination of the values in `grid`; one empty combination without a grid."""
        axes = {key: _plain(axis) for key, axis in dotted(self.get("grid", dict, default={}))}
        for key, values in axes.items():
            if not isinstance(values, list) or not values:
                raise ConfigError(f"grid.{key} must be a list of values, not {values!r:.60}")
        if math.prod(map(len, axes.values())) > MAX_GRID:
            raise ConfigError(f"the grid has more than the limit of {MAX_GRID:,} points")
        return [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]


def dotted(table: Mapping[str, Any], *leaves: str) -> Iterator[tuple[str, Any]]:
    """Values by dotted path, since TOML nests `rcl.alpha = 1` unless the key is in quotes.

    A table that has one of the keys `leaves` is a value.
    """
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not any(leaf in value for leaf in leaves):
            yield from ((f"{key}.{path}", inner) for path, inner in dotted(value, *leaves))
        else:
            yield key, value


def labelled(label: str, point: Mapping[str, Any]) -> str:
    """`label` with a grid point's values: in place of `{key}`, or else at the end.

    >>> labelled("n14-k{k}", {"k": 4, "rcl": {"name": "alpha", "alpha": 0.5}})
    'n14-k4 rcl=alpha(alpha=0.5)'
    """
    for key, value in point.items():
        field = f"{{{key}}}"
        text = _text(value)
        label = label.replace(field, text) if field in label else f"{label} {key}={text}"
    return label


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` before the message of an error."""
    try:
        yield
    except MetaheurError as error:
        raise type(error)(f"{place}: {error}") from error


def _plain(value: Any) -> Any:
    """Python's ways to write what TOML has one way for."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | range):
        return [item.item() if isinstance(item, np.generic) else item for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _text(value: Any) -> str:
    if isinstance(value, Part):
        value = {"name": type(value).__name__, **parameters(value)}
    if isinstance(value, Mapping):
        inner = ",".join(f"{key}={_text(value[key])}" for key in value if key != "name")
        return _text(value.get("name", "")) + (f"({inner})" if inner else "")
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_text, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return getattr(value, "__name__", None) or str(value).rpartition(".py:")[2]
