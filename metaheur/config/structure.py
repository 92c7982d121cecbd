"""From a config to parts."""

from __future__ import annotations

import inspect
import typing
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from metaheur.config import registry
from metaheur.config.naming import find_class
from metaheur.config.values import alternatives, check_names, convert, parameters_of
from metaheur.errors import ConfigError, first_line
from metaheur.interfaces.part import Part
from metaheur.interfaces.termination import AllOf, AnyOf, Termination


class _PlacedError(ConfigError):
    """An error whose message already says where in the config it is."""


def structure(kind: str, config: Any, problem: type | None, path: str = "") -> Any:
    """The part that `config` describes: a name, or a table of `name` and parameters."""
    if isinstance(config, registry.BASES[kind]):
        return config
    with _at(path):
        table = {"name": config} if isinstance(config, str | type) else config
        if not isinstance(table, Mapping) or not isinstance(table.get("name"), str | type):
            noun = registry.singular(kind)
            raise ConfigError(
                f"expected the {noun}'s name, or a table with its name, not {config!r:.60}"
            )
        cls = find_class(kind, table["name"], problem)
        return _make(cls, {key: table[key] for key in table if key != "name"}, problem, path)


def structure_stop(config: Any, problem: type | None, path: str = "stop") -> Termination:
    """A table of terminations by name, of which any one ends the run; `all` nests the others."""
    members = _stop_members(config, problem, path)
    return members[0] if len(members) == 1 else AnyOf(members)


def _stop_members(config: Any, problem: type | None, path: str) -> tuple[Termination, ...]:
    if isinstance(config, list) and config:
        return tuple(structure_stop(item, problem, path) for item in config)
    if not isinstance(config, Mapping) or "name" in config:
        return (structure("terminations", config, problem, path),)
    if not config:
        raise _PlacedError(f"{path}: is empty; give one such as {{ iterations = 100 }}")
    members: list[Termination] = []
    for name, value in config.items():
        if name in ("all", "any"):
            group = AllOf if name == "all" else AnyOf
            members.append(group(_stop_members(value, problem, f"{path}.{name}")))
            continue
        with _at(f"{path}.{name}"):
            cls = find_class("terminations", name, problem)
            if not isinstance(value, Mapping):
                value = {next(iter(parameters_of(cls)), name): value}
            members.append(_make(cls, value, problem, f"{path}.{name}"))
    return tuple(members)


def _make(cls: type, given: Mapping[str, Any], problem: type | None, path: str) -> Any:
    known = parameters_of(cls)
    if not known and given.keys() & inspect.get_annotations(cls).keys():
        raise ConfigError(f"{cls.__name__} takes no parameters; put @attrs.frozen above it")
    check_names(given, known, "parameter")
    arguments = {
        key: _argument(value, known.get(key, known.get("**", (Any,)))[0], problem, path, key)
        for key, value in given.items()
    }
    try:
        return cls(**arguments)
    except ConfigError:
        raise
    except Exception as error:
        raise ConfigError(first_line(error)) from error


def _argument(value: Any, hint: Any, problem: type | None, path: str, key: str) -> Any:
    inner = f"{path}.{key}" if path else key
    options = alternatives(hint)
    if type(None) in options and (value is None or (isinstance(value, str) and value == "none")):
        return None
    for option in options:
        if option is Termination:
            return structure_stop(value, problem, inner)
        if kind := _part_kind(option):
            return structure(kind, value, problem, inner)
        item = next(iter(typing.get_args(option)), None)
        if kinds := [kind for one in alternatives(item) if (kind := _part_kind(one))]:
            items = value if isinstance(value, list | tuple) else [value]
            return tuple(
                structure(_kind_for(one, kinds, problem), one, problem, f"{inner}.{i}")
                for i, one in enumerate(items)
            )
    return convert(value, hint, key)


def _kind_for(config: Any, kinds: list[str], problem: type | None) -> str:
    """The first of `kinds` that has such a part, as a list of repairs may hold RCLs."""
    name = config.get("name") if isinstance(config, Mapping) else config
    for kind in kinds if kinds[1:] else ():
        if isinstance(config, registry.BASES[kind]):
            return kind
        with suppress(ConfigError):
            if isinstance(name, str | type) and find_class(kind, name, problem):
                return kind
    return kinds[0]


def _part_kind(hint: Any) -> str | None:
    is_class = isinstance(hint, type) and typing.get_origin(hint) is None
    return registry.kind_of(hint) if is_class and issubclass(hint, Part) else None


@contextmanager
def _at(path: str) -> Iterator[None]:
    try:
        yield
    except _PlacedError:
        raise
    except ConfigError as error:
        raise _PlacedError(f"{path}: {error}" if path else str(error)) from error
