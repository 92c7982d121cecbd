"""A study's algorithms: presets, files, tables and objects, with grids over their parameters."""

from __future__ import annotations

import copy
import dataclasses
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from metaheur.config.loading import as_changed, load_algorithm, load_config
from metaheur.config.merging import assign, merge
from metaheur.config.naming import name_of
from metaheur.config.structure import structure_stop
from metaheur.config.unstructure import unstructure
from metaheur.config.values import parameters_of
from metaheur.engine.grasp import Grasp
from metaheur.errors import ConfigError, MetaheurError
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.part import Part, walk
from metaheur.study.plan.contents import Contents
from metaheur.study.plan.inputs import Inputs, code_behind, key_of
from metaheur.study.plan.instances import check_labels
from metaheur.study.plan.packing import Packer, holds_objects
from metaheur.study.plan.section import Section, at, labelled

_OURS = ("label", "grid", "seeds")


@attrs.frozen
class Variant:
    """One algorithm of a study.

    Attributes:
        label: Its name in tables.
        config: What it is built from. An `extends` is left in it only for an object.
        resolved: The same with every default spelled out, where the parts allow it.
        seeds: Those that it runs with.
        code: The user's modules among its parts, and the file `packed`.
        key: Changes with anything that could change its results.
        packed: The pickle that workers load instead, if `config` holds objects.
    """

    label: str
    config: Mapping[str, Any]
    resolved: Mapping[str, Any]
    seeds: tuple[int, ...]
    code: Inputs
    key: str
    packed: str = ""


@attrs.frozen
class Workshop:
    """Makes the variants for one problem.

    Attributes:
        problem: Its class.
        named: Whether workers can find that by a name, and so the parts that lie beside it.
        packer: Keeps the objects.
    """

    problem: type
    named: bool
    packer: Packer

    def variant(
        self,
        label: str,
        config: Mapping[str, Any],
        changes: Mapping[str, Any],
        seeds: tuple[int, ...],
    ) -> Variant:
        """The checked variant of `config` with `changes` by dotted path."""
        config = as_changed(self.problem, config, changes)
        for path, value in changes.items():
            with at(path):
                config = assign(load_config(self.problem, config), path, value)
        algorithm = self.build(config)
        resolved = unstructure(algorithm, self.problem)
        if holds_objects(config) or not self.named:
            contents = Contents(algorithm)
            if contents.code or not self._repeats(resolved, contents):
                packed = self.packer.pack(algorithm)
                return Variant(
                    label, config, resolved, seeds, packed.inputs, contents.key, packed.file
                )
            config = resolved  # The same run, however it was written.
        code = code_behind(config, resolved)
        if any(_hides_parameters(type(part)) for part in walk(algorithm)):
            resolved = dict(merge(resolved, config))
        return Variant(label, config, resolved, seeds, code, key_of(resolved, code.identity))

    def build(self, config: Mapping[str, Any]) -> Algorithm:
        """An object is used as it is, but for its stop: not every class can make it again."""
        given = config.get("extends")
        if not isinstance(given, Algorithm) or config.keys() - {"extends", "stop"}:
            return load_algorithm(self.problem, config)
        if "stop" in config:
            given = copy.copy(given)
            object.__setattr__(given, "stop", structure_stop(config["stop"], self.problem))
        return given

    def _repeats(self, resolved: Mapping[str, Any], contents: Contents) -> bool:
        with suppress(MetaheurError):
            return Contents(load_algorithm(self.problem, resolved)).key == contents.key
        return False


def _hides_parameters(cls: type) -> bool:
    """An ordinary class with an `__init__` cannot tell what it was given."""
    return bool(parameters_of(cls)) and not (attrs.has(cls) or dataclasses.is_dataclass(cls))


def is_one_algorithm(table: Mapping[str, Any]) -> bool:
    """Whether this is a single entry, and not entries by their labels."""
    if "name" in table or "extends" in table:
        return not isinstance(table.get("name"), Algorithm)
    known = {*_OURS, *parameters_of(Grasp)}
    return table.keys() <= known and not any(isinstance(v, Algorithm) for v in table.values())


def expand_algorithms(
    entries: list[tuple[str | None, Any]],
    workshop: Workshop,
    stop: Any,
    seeds: tuple[int, ...],
    home: Path,
) -> list[Variant]:
    """Each entry's variants under distinct labels. `stop` yields only to an entry's own."""
    tables = [_as_table(entry) for _, entry in entries]
    variants = []
    for position, ((name, _), table) in enumerate(zip(entries, tables, strict=True)):
        with at(f"algorithms.{name or position}"):
            if isinstance(table, Part):
                raise ConfigError(
                    f"a {type(table).__name__} is no Algorithm, but a part of one, such as Grasp"
                )
            section = Section(table)
            label = section.get("label", str) or name or _label(table, tables)
            config = given = {key: value for key, value in table.items() if key not in _OURS}
            if not isinstance(given.get("extends"), Algorithm):
                config = load_config(workshop.problem, given, home)
            if stop is not None and "stop" not in given:
                config = {**config, "stop": stop}
            own_seeds, points = section.seeds(seeds), section.grid()
        for point in points:
            with at(f"algorithm {(name := labelled(label, point))!r}"):
                variants.append(workshop.variant(name, config, point, own_seeds))
    check_labels("algorithms", [variant.label for variant in variants])
    return variants


def _as_table(entry: Any) -> Any:
    if isinstance(entry, str | os.PathLike):
        return {"extends": os.fspath(entry)}
    if isinstance(entry, type):
        return {"name": entry}
    return {"extends": entry} if isinstance(entry, Algorithm) else entry


def _label(table: Mapping[str, Any], tables: list[Any]) -> str:
    """The preset's or the file's bare name; the whole path if another has that name too."""

    def source(table: Any) -> str:
        found = table.get("extends", table.get("name", "grasp"))
        cls = type(found) if isinstance(found, Algorithm) else found
        return name_of(cls, None).rpartition(":")[2] if isinstance(cls, type) else str(found)

    def short(text: str) -> str:
        return Path(text.rpartition(".py:")[2]).name.removesuffix(".toml")

    own = source(table)
    others = {source(other) for other in tables if isinstance(other, Mapping)} - {own}
    return own if short(own) in map(short, others) else short(own)
