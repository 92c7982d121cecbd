"""The public surface, a promise to a line. Lines may be added, and never changed or removed.

A new parameter of an old function must have a default, and a new method of an interface a body.

To add what is new: python tests/release/test_surface.py
"""

import importlib
import inspect
import tomllib
from pathlib import Path

import attrs
import typer.main

from metaheur import Run, read_problem
from metaheur.cli.app import app

PINNED = Path(__file__).with_name("surface.txt")
PROJECT = tomllib.loads((PINNED.parents[2] / "pyproject.toml").read_text())
WHEEL = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
BUILT_IN = {"tnllp": "n7", "maxcut": "torus400", "qap": "floor20", "tsp": "r50", "setcover": "r30"}
BUILT_IN |= {"backbone": "n7", "flowshop": "r20x5", "assignment": "r5x40"}
PACKAGES = [
    *(Path(path).name for path in WHEEL["packages"]),
    *(f"metaheur.{name}" for name in ("compiled", "files", "study", "testing")),
]


def parameters(name, function):
    """A line for each, so that a new one changes no old line. They are config keys too."""
    try:
        found = list(inspect.signature(getattr(function, "py_func", function)).parameters.values())
    except (TypeError, ValueError):
        return
    for place, one in enumerate(found):
        positional = one.kind in (one.POSITIONAL_ONLY, one.POSITIONAL_OR_KEYWORD)
        label = {one.POSITIONAL_ONLY: "", one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}
        words = [str(place) * positional, label.get(one.kind, one.name)]
        default = "" if one.default is one.empty else f"={one.default!r}"
        yield f"{name}({' '.join(filter(None, words))}{default})"


def members(name, cls, public):
    """Those of its own and of its private bases; a public base answers for the rest."""
    bases = [base for base in cls.__mro__[1:] if base in public or not ours(base)]
    yield from (f"{name} is a {base.__name__}" for base in bases if base in public)
    if "__init__" in vars(cls) or not any("__init__" in vars(b) for b in bases if b is not object):
        yield from parameters(name, cls)
    if inspect.isabstract(cls):
        yield f"{name} needs {sorted(cls.__abstractmethods__)}"
    fields = [field.name for field in attrs.fields(cls)] if attrs.has(cls) else []
    for key in dir(cls):
        if not key.startswith("_") and not any(hasattr(base, key) for base in bases):
            yield f"{name}.{key}"
            if key not in fields and inspect.isroutine(getattr(cls, key)):
                yield from parameters(f"{name}.{key}", getattr(cls, key))


def ours(cls):
    return cls.__module__.startswith("metaheur")


def flags(name, command):
    for place, one in enumerate(command.params):
        yield from (f"{name} {flag if flag[0] == '-' else place}" for flag in one.opts)
    for word, child in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", child)


def surface():
    packages = {name: importlib.import_module(name) for name in PACKAGES}
    exported = {
        f"{name}.{key}": getattr(package, key)
        for name, package in packages.items()
        for key in getattr(package, "__all__", ())
    }
    classes = {value for value in exported.values() if isinstance(value, type) and ours(value)}
    for name, value in exported.items():
        yield name
        if isinstance(value, type) and value in classes:
            yield from members(name, value, classes)
        elif inspect.isfunction(getattr(value, "py_func", value)):
            yield from parameters(name, value)
    problems = [read_problem(name, instance) for name, instance in BUILT_IN.items()]
    for one in (*problems, Run(problems[0])):
        yield from (f"{type(one).__name__}().{key}" for key in vars(one) if key[0] != "_")
    yield from flags("$ metaheur", typer.main.get_command(app))
    for group, entries in PROJECT["project"]["entry-points"].items():
        yield from (f"[{group}] {name}" for name in entries)
    yield from (f"[extra] {name}" for name in PROJECT["project"]["optional-dependencies"])


def test_nothing_released_is_gone_and_nothing_is_public_by_accident():
    pinned, present = set(PINNED.read_text().splitlines()), set(surface())
    assert not pinned - present, "programs written against a release would break"
    assert not present - pinned, "make these private, or promise them: see this file's docstring"


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted({*PINNED.read_text().splitlines(), *surface()})) + "\n")
