from __future__ import annotations

import inspect
import json
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import tomli_w
import typer

from metaheur.cli.arguments import Changes, ProblemName, assignments
from metaheur.config import registry
from metaheur.config.loading import load_algorithm, names_file
from metaheur.config.naming import find_class, full_name, own_parts, visible_names
from metaheur.config.references import import_reference
from metaheur.config.unstructure import unstructure
from metaheur.config.values import Parameter, parameters_of
from metaheur.errors import ConfigError, suggest
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem

_PART_KINDS = [kind for kind in registry.BASES if kind != "problems"]


def show(
    problem: ProblemName,
    name: Annotated[
        str | None, typer.Argument(help="A preset, a TOML file or a part; without it, the problem.")
    ] = None,
    changes: Changes = None,
) -> None:
    """Print a preset as resolved TOML, a part's parameters, or a problem's options."""
    cls = find_class("problems", problem)
    if name is None:
        _show_problem(cls)
    elif name == "default" or full_name("presets", name, cls) or _is_config(name, cls):
        algorithm = load_algorithm(cls, name, assignments(changes, "--set"))
        print(tomli_w.dumps(unstructure(algorithm, cls)), end="")
    elif ":" in name:
        _show_part(name, import_reference(name))
    elif kinds := [kind for kind in _PART_KINDS if full_name(kind, name, cls)]:
        for kind in kinds:
            _show_part(f"{name} ({registry.singular(kind)})", find_class(kind, name, cls))
    else:
        known = [known for kind in (*_PART_KINDS, "presets") for known in visible_names(kind, cls)]
        raise ConfigError(f"unknown preset or part {name!r}; {suggest(name, known)}")


def _is_config(name: str, cls: type) -> bool:
    return names_file(name) and not any(full_name(kind, name, cls) for kind in _PART_KINDS)


def _show_problem(cls: Any) -> None:
    print(cls.__name__ if prose(cls) == prose(Problem) else prose(cls))
    if offers(cls, "read"):
        print(f"\n{prose(cls.read)}")
        options = dict(list(parameters_of(cls.read).items())[1:])
        print("", *parameter_lines("options (-p)", options), sep="\n")
    print()
    for kind in ("presets", *_PART_KINDS):
        if names := own_parts(kind, cls):
            print(f"{kind}: {', '.join(names)}")


def _show_part(title: str, cls: Any) -> None:
    print(f"{title}\n\n{prose(cls)}\n")
    print(*parameter_lines("parameters", parameters_of(cls)), "", sep="\n")


def parameter_lines(title: str, parameters: Mapping[str, Parameter]) -> Iterator[str]:
    yield f"{title}:" if parameters else f"no {title}"
    for name, parameter in parameters.items():
        default = parameter.default
        if parameter.required:
            yield f"  {name} (required)"
        elif default is None:
            yield f"  {name} (optional)"
        else:
            plain = isinstance(default, bool | int | float | str | tuple)
            yield f"  {name} = {json.dumps(default, default=str) if plain else default}"


def prose(documented: object) -> str:
    """A docstring without its Python examples."""
    return re.split(r"\n\s*(?:Examples?:|>>>)", inspect.getdoc(documented) or "")[0].rstrip()
