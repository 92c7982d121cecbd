"""Changing a config: by `extends`, and by `--set`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from metaheur.config.values import parameters_of
from metaheur.errors import ConfigError, suggest
from metaheur.interfaces.part import Part, parameters
from metaheur.interfaces.termination import Termination


def merge(base: Any, changes: Any) -> Any:
    """`changes` laid over `base`.

    Tables merge, unless they name different parts; `stop` and lists are replaced. A key that ends
    in `+` adds to the list of that name.

    >>> merge({"rcl": "alpha", "moves": ["a"]}, {"rcl": {"alpha": 0.1}, "moves+": ["b"]})
    {'rcl': {'name': 'alpha', 'alpha': 0.1}, 'moves': ['a', 'b']}
    """
    if not isinstance(changes, Mapping):
        return changes
    base = {} if isinstance(base, Part) and "name" in changes else _table(base)
    merged = dict(base) if changes.get("name", base.get("name")) == base.get("name") else {}
    for key, value in changes.items():
        if key.endswith("+"):
            merged[key[:-1]] = _extended(merged, key[:-1], value)
        else:
            merged[key] = value if key == "stop" else merge(merged.get(key), value)
    return merged


def assign(config: Any, path: str, value: Any) -> Any:
    """`config` with `value` at the dotted `path`; a number in the path indexes a list."""
    key, _, rest = path.partition(".")
    if isinstance(config, list):
        if not key.isdecimal() or int(key) >= len(config):
            raise ConfigError(f"{key!r} is no position in a list of {len(config)}, counted from 0")
        items = list(config)
        items[int(key)] = assign(items[int(key)], rest, value) if rest else value
        return items
    table = _table(config)
    if rest:
        return {**table, key: assign(table.get(key), rest, value)}
    if key.endswith("+"):
        return {**table, key[:-1]: _extended(table, key[:-1], value)}
    return {**table, key: value}


def _table(config: Any) -> Mapping[str, Any]:
    if isinstance(config, str):
        return {"name": config}
    if isinstance(config, Part) and not isinstance(config, Termination):
        return _opened(config)
    return config if isinstance(config, Mapping) else {}


def _opened(part: Part) -> dict[str, Any]:
    """An object as the table that makes it again, with its class for a name."""
    cls: type = type(part)
    given = parameters(part)
    if hidden := [name for name in parameters_of(cls) if name not in given]:
        raise ConfigError(
            f"a {cls.__name__} cannot be changed, since it does not tell its {hidden[0]}; "
            "make it an attrs class or a dataclass"
        )
    return {"name": cls} | {k: list(v) if type(v) is tuple else v for k, v in given.items()}


def _lists(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, list):
            yield key
        elif isinstance(value, Mapping):
            yield from (f"{key}.{path}" for path in _lists(value))


def _extended(table: Mapping[str, Any], key: str, value: Any) -> list[Any]:
    if not isinstance(table.get(key), list):
        raise ConfigError(f"there is no list {key!r} to add to here; {suggest(key, _lists(table))}")
    return [*table[key], *(value if isinstance(value, list) else [value])]
