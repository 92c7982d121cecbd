"""A study's instances: objects, or files, folders and built-in names with grids over options."""

from __future__ import annotations

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from metaheur.config.documents import map_strings
from metaheur.config.loading import read_problem
from metaheur.errors import ConfigError
from metaheur.files import stem
from metaheur.interfaces.problem import Problem
from metaheur.study.folder import MANIFEST
from metaheur.study.plan.contents import Contents
from metaheur.study.plan.inputs import Inputs, files_in, key_of
from metaheur.study.plan.packing import Packer
from metaheur.study.plan.section import Section, at, labelled


@attrs.frozen
class Instance:
    """One instance of a study.

    Attributes:
        label: Its name in tables.
        source: An absolute path, or a name that the reader knows; empty for an object.
        options: For the reader.
        data: The files that are read, `packed` among them.
        key: Changes with anything that could change the instance.
        packed: The pickle of the object, or of a problem class that workers cannot find by name.
    """

    label: str
    source: str
    options: Mapping[str, Any]
    data: Inputs = Inputs()
    key: str = ""
    packed: str = ""

    def read(self, problem: type[Problem[Any]]) -> Problem[Any]:
        return read_problem(problem, self.source, **self.options)


def is_one_instance(table: Mapping[str, Any]) -> bool:
    """Whether this is a single entry, and not entries by their labels."""
    return "path" in table and not all(isinstance(v, Problem) for v in table.values())


def object_in(entry: Any) -> Problem[Any] | None:
    found = entry.get("path") if isinstance(entry, Mapping) else entry
    return found if isinstance(found, Problem) else None


def expand_instances(
    entries: list[tuple[str | None, Any]],
    options: Mapping[str, Any],
    home: Path,
    ignored: Path | None,
    packer: Packer,
) -> list[tuple[Instance, Problem[Any] | None]]:
    """Each entry's instances under distinct labels, with the objects that they are, if any.

    No pattern matches the file `ignored`.
    """
    found: dict[object, tuple[Instance, bool]] = {}
    objects: dict[str, Problem[Any]] = {}
    for position, (given, entry) in enumerate(entries):
        with at(f"instances.{given or position}"):
            table = {"path": entry} if isinstance(entry, str | os.PathLike | Problem) else entry
            section = Section(table, "path", "label", "options", "grid")
            label, points = section.get("label", str, default=given), section.grid()
            if (problem := object_in(table)) is not None:
                instance = _of_object(problem, table, label or _own_name(problem, position), packer)
                found[position], objects[instance.packed] = (instance, label is None), problem
                continue
            fixed = {**options, **section.get("options", dict, default={})}
            for source in _sources(section.need("path", str), home, ignored):
                name = _name(source) if label is None else label.replace("{name}", _name(source))
                for point in points:
                    instance = Instance(labelled(name, point), source, fixed | point)
                    found.setdefault(repr(instance), (instance, label is None))
    return [
        (instance, objects[instance.packed])
        if instance.packed
        else (_identified(instance, home), None)
        for instance in _told_apart(list(found.values()), home)
    ]


def _of_object(
    problem: Problem[Any], table: Mapping[str, Any], label: str, packer: Packer
) -> Instance:
    if "options" in table or "grid" in table:
        raise ConfigError("options and a grid are for a reader, and an object is not read")
    key, packed = Contents(problem).key, packer.pack(problem)
    return Instance(label, "", {}, packed.inputs, key, packed.file)


def _own_name(problem: Problem[Any], position: int) -> str:
    name = getattr(problem, "name", None)
    return name if name and isinstance(name, str) else f"{type(problem).__name__} {position + 1}"


def _sources(text: str, home: Path, ignored: Path | None) -> Iterator[str]:
    if _is_instance(path := home / os.path.expanduser(text)):
        yield os.path.abspath(path)
    elif re.search(r"[*?[]", text):
        names = glob.glob(os.path.expanduser(text), root_dir=home, recursive=True)
        paths = [home / name for name in sorted(names, key=_natural)]
        if not (paths := [path for path in paths if path != ignored and _is_instance(path)]):
            raise ConfigError(f"no file matches {text!r} in {home}")
        yield from map(os.path.abspath, paths)
    elif _is_instance(Path(text)):
        raise ConfigError(f"there is no {path}; paths are relative to the study file")
    else:
        yield text


def _is_instance(path: Path) -> bool:
    """A folder of results may well be named after the built-in instance that it is about."""
    return os.path.isfile(path) or (os.path.isdir(path) and not (path / MANIFEST).exists())


def _name(source: str) -> str:
    return stem(source) if os.path.isfile(source) else Path(source).name


def _natural(name: str) -> list[str]:
    """Sorts n7 before n14."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _told_apart(found: list[tuple[Instance, bool]], home: Path) -> list[Instance]:
    """Where automatic labels clash, the options, the paths or numbers tell the instances apart."""
    clashes: dict[str, list[Instance]] = {}
    for instance, _ in found:
        clashes.setdefault(instance.label, []).append(instance)
    instances = []
    for instance, automatic in found:
        label, rivals = instance.label, clashes[instance.label]
        if automatic and rivals[1:] and instance.packed:
            label = f"{label} {rivals.index(instance) + 1}"
        elif automatic and rivals[1:]:
            if any(r.source != instance.source for r in rivals) and os.path.isabs(instance.source):
                path = Path(os.path.relpath(instance.source, home)).as_posix()
                label = path + label.removeprefix(_name(instance.source))
            options = instance.options.items()
            label = labelled(
                label, {k: v for k, v in options if any(r.options.get(k) != v for r in rivals)}
            )
        instances.append(attrs.evolve(instance, label=label))
    check_labels("instances", [instance.label for instance in instances])
    return instances


def check_labels(noun: str, labels: list[str]) -> None:
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise ConfigError(f"{count} {noun} are labelled {label!r}; give each its own label")


def _identified(instance: Instance, home: Path) -> Instance:
    """Add the files' hashes. An option that names a file counts as part of the instance."""
    is_path = os.path.isabs(instance.source)
    files = files_in(Path(instance.source)) if is_path and os.path.exists(instance.source) else []

    def attach(text: str) -> str:
        if not (Path(text).suffix and os.path.isfile(home / text)):
            return text
        files.append(Path(os.path.abspath(home / text)))
        return str(files[-1])

    options = {name: map_strings(value, attach) for name, value in instance.options.items()}
    data = Inputs.of(files)
    key = key_of("" if is_path else instance.source, instance.options, data.identity)
    return attrs.evolve(instance, options=options, data=data, key=key)
