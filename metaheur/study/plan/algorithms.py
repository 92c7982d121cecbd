"""A study's algorithms: presets, files and tables, with grids over their parameters."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from metaheur.config.loading import load_algorithm, load_config
from metaheur.config.merging import assign, merge
from metaheur.config.unstructure import unstructure
from metaheur.config.values import parameters_of
from metaheur.interfaces.part import walk
from metaheur.study.plan.inputs import Inputs, code_behind, key_of
from metaheur.study.plan.instances import check_labels
from metaheur.study.plan.section import Section, at, labelled

_OURS = ("label", "grid", "seeds")


@attrs.frozen
class Variant:
    """One algorithm of a study.

    Attributes:
        label: Its name in tables.
        config: What workers build it from: no `extends` is left in it.
        resolved: The same with every default spelled out, where the parts allow it.
        seeds: Those that it runs with.
        code: The user's modules among its parts.
        key: Changes with anything that could change its results.
    """

    label: str
    config: Mapping[str, Any]
    resolved: Mapping[str, Any]
    seeds: tuple[int, ...]
    code: Inputs
    key: str


def make_variant(
    problem: type,
    label: str,
    config: Mapping[str, Any],
    changes: Mapping[str, Any],
    seeds: tuple[int, ...],
) -> Variant:
    """The checked variant of `config` with `changes` by dotted path."""
    for path, value in changes.items():
        with at(path):
            config = assign(config, path, value)
    algorithm = load_algorithm(problem, config)
    resolved = unstructure(algorithm, problem)
    code = code_behind(config, resolved)
    if any(_hides_parameters(type(part)) for part in walk(algorithm)):
        resolved = dict(merge(resolved, config))
    return Variant(label, config, resolved, seeds, code, key_of(resolved, code.identity))


def _hides_parameters(cls: type) -> bool:
    """An ordinary class with an `__init__` cannot tell what it was given."""
    return bool(parameters_of(cls)) and not (attrs.has(cls) or dataclasses.is_dataclass(cls))


def expand_algorithms(
    entries: list[Any], problem: type, stop: Any, seeds: tuple[int, ...], home: Path
) -> list[Variant]:
    """Each entry's variants under distinct labels. `stop` yields only to an entry's own."""
    tables = [
        {"extends": os.fspath(entry)} if isinstance(entry, str | os.PathLike) else entry
        for entry in entries
    ]
    variants = []
    for position, table in enumerate(tables):
        with at(f"algorithms.{position}"):
            section = Section(table)
            label = section.get("label", str) or _label(table, tables)
            given = {key: value for key, value in table.items() if key not in _OURS}
            config = load_config(problem, given, home)
            if stop is not None and "stop" not in given:
                config["stop"] = stop
            own_seeds, points = section.seeds(seeds), section.grid()
        for point in points:
            with at(f"algorithm {(name := labelled(label, point))!r}"):
                variants.append(make_variant(problem, name, config, point, own_seeds))
    check_labels("algorithms", [variant.label for variant in variants])
    return variants


def _label(table: Mapping[str, Any], tables: list[Any]) -> str:
    """The preset's or the file's bare name; the whole path if another has that name too."""

    def source(table: Any) -> str:
        return str(table.get("extends", table.get("name", "grasp")))

    def short(text: str) -> str:
        return Path(text.rpartition(".py:")[2]).name.removesuffix(".toml")

    own = source(table)
    others = {source(other) for other in tables if isinstance(other, Mapping)} - {own}
    return own if short(own) in map(short, others) else short(own)
