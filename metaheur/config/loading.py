"""Algorithms from presets and files, and problems from their names."""

from __future__ import annotations

import importlib.resources
import os
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from metaheur.config import registry
from metaheur.config.documents import MAX_DEPTH, TOO_DEEP, check_depth, check_keys, read_config
from metaheur.config.merging import assign, merge
from metaheur.config.naming import find_class, full_name, own_parts, problem_name, visible_names
from metaheur.config.origins import Origin, remember
from metaheur.config.paths import anchor
from metaheur.config.structure import structure
from metaheur.config.values import check_names, convert, parameters_of
from metaheur.errors import ConfigError, InputError, MetaheurError, first_line, suggest
from metaheur.files import stem
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem
from metaheur.jsonable import Json, jsonable

Source = str | PathLike[str] | Mapping[str, Any]

_AUTO_KEYS = {"construction", "neighbourhoods", "stop"}
_MOST_NAMED = 5  # Of a chain of files, in a message.


def load_algorithm(
    problem: Problem[Any] | type[Problem[Any]] | str,
    source: str | PathLike[str] | Mapping[str, Any] = "default",
    changes: Mapping[str, Any] | None = None,
) -> Algorithm:
    """The algorithm that a preset's name, a TOML file or a dict describes.

    Args:
        problem: An instance, its class or its name: the scope of short names.
        source: The config.
        changes: Values by dotted path, as with `--set`: `{"rcl.alpha": 0.1}`.
    """
    cls = find_class("problems", problem) if isinstance(problem, str) else problem
    cls = cls if isinstance(cls, type) else type(cls)
    config = load_config(cls, source, changed=[path.partition(".")[0] for path in changes or ()])
    for path, value in (changes or {}).items():
        check_keys(path, f"{path:.40}...")
        check_depth(value, path)
        try:
            config = assign(config, path, value)
        except ConfigError as error:
            raise ConfigError(f"{path}: {error}") from error
    try:
        algorithm: Algorithm = structure("algorithms", {"name": "grasp", **config}, cls)
    except ConfigError as error:
        raise ConfigError(
            str(error) if isinstance(source, Mapping) else f"{source}: {error}"
        ) from error
    return algorithm


def load_config(
    problem: type,
    source: Source,
    folder: Path = Path(),
    seen: tuple[Path, ...] = (),
    changed: Sequence[str] = (),
) -> dict[str, Any]:
    """The config with every `extends` followed; files are relative to `folder`.

    `changed` names the keys that will be laid over it.
    """
    if isinstance(source, Algorithm):
        return dict(merge(source, {}))
    if not isinstance(source, str | PathLike | Mapping):
        raise ConfigError(f"expected a preset's name, a TOML file or a table, not {source!r:.60}")
    found = (
        source
        if isinstance(source, Mapping)
        else _locate(problem, os.fspath(source), folder, changed)
    )
    if isinstance(found, Path):
        if found.resolve() in seen:
            raise ConfigError(f"{found}: extends itself")
        if len(seen) >= MAX_DEPTH:
            raise ConfigError(f"extends {TOO_DEEP}")
        seen, folder = (*seen, found.resolve()), found.parent
        found = anchor(read_config(found), folder)
    check_depth(found, "the config")
    config = dict(found)
    if "extends" not in config:
        return config
    try:
        base = load_config(problem, config.pop("extends"), folder, seen, [*changed, *config])
        return dict(merge({"name": "grasp", **base}, config))
    except ConfigError as error:
        placed = seen and len(seen) <= _MOST_NAMED
        raise ConfigError(f"{source}: {error}" if placed else str(error)) from error


def as_changed(problem: type, config: Mapping[str, Any], paths: Iterable[str]) -> Mapping[str, Any]:
    """A loaded config as it would have loaded, had it been known that `paths` will be set."""
    if config.get("name") != "auto" or full_name("presets", "default", problem):
        return config
    rest = {key: value for key, value in config.items() if key not in ("name", "neighbourhoods")}
    usual = config.get("neighbourhoods") == own_parts("neighbourhoods", problem)
    keys = [path.partition(".")[0] for path in paths]
    return {**_automatic(problem, keys), **rest} if usual and set(keys) - _AUTO_KEYS else config


def read_problem(
    problem: str | type[Problem[Any]], path: str | PathLike[str], /, **options: Any
) -> Problem[Any]:
    """Read an instance of the problem with this name, checking the options of its `read`."""
    cls = find_class("problems", problem) if isinstance(problem, str) else problem
    arguments = reader_arguments(cls, options)
    try:
        instance: Problem[Any] = cls.read(Path(path), **arguments)
    except MetaheurError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    except Exception as error:
        raise InputError(f"{path}: {cls.__name__}.read failed: {first_line(error)}") from error
    remember(instance, Origin(stem(path), {key: _stored(one) for key, one in options.items()}))
    return instance


def _stored(option: Any) -> Json:
    try:
        return jsonable(option)
    except ConfigError:
        return repr(option)


def reader_arguments(cls: type[Problem[Any]], options: Mapping[str, Any]) -> dict[str, Any]:
    require(cls, "read", by="reading an instance")
    parameters = parameters_of(cls.read)
    if next(iter(parameters), "") in ("cls", "self"):
        raise ConfigError(f"{cls.__name__}.read must be a classmethod")
    known = dict(list(parameters.items())[1:])
    check_names(options, known, "option")
    return {k: convert(v, known[k].hint, k) if k in known else v for k, v in options.items()}


def names_file(name: str, folder: Path = Path()) -> bool:
    return name.lower().endswith(".toml") or os.path.isfile(folder / name)


def _locate(
    problem: type, name: str, folder: Path, changed: Sequence[str]
) -> Path | Mapping[str, Any]:
    if full := full_name("presets", name, problem):
        preset = registry.load("presets", full)
        if isinstance(preset, ModuleType):
            return Path(str(importlib.resources.files(preset) / f"{full.split('.', 1)[-1]}.toml"))
        if isinstance(preset, str | PathLike | Mapping):
            return preset if isinstance(preset, Mapping) else Path(preset)
        raise ConfigError(f"the preset {full!r} must be a package, a path or a dict")
    if names_file(name, folder):
        return folder / name
    if name == "default" or (name == "auto" and own_parts("constructions", problem)):
        return _automatic(problem, changed if name == "default" else ())
    if ":" in name or full_name("algorithms", name, problem):
        return anchor({"name": name}, folder)  # type: ignore[no-any-return]
    known = ["default", *visible_names("presets", problem), *visible_names("algorithms", problem)]
    raise ConfigError(f"unknown preset {name!r}; {suggest(name, known)}")


def _automatic(problem: type, changed: Sequence[str]) -> dict[str, Any]:
    """`auto`; but GRASP with descent if keys are to be set that only GRASP has."""
    constructions = own_parts("constructions", problem)
    if not constructions:
        raise ConfigError(
            f"{problem_name(problem)} has no default preset and no construction to make one from"
        )
    neighbourhoods = own_parts("neighbourhoods", problem)
    if set(changed) - _AUTO_KEYS:
        search = {"name": "descent", "neighbourhoods": neighbourhoods}
        return {"name": "grasp", "construction": constructions[0], "rcl": "alpha", "search": search}
    return {"name": "auto", "construction": constructions[0], "neighbourhoods": neighbourhoods}
