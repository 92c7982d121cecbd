"""An MkDocs hook that fills the reference pages from the commands, the registry and `__all__`."""

import importlib.resources
import inspect
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import typer.main

from metaheur.cli.app import app
from metaheur.cli.show import parameter_lines, prose
from metaheur.config import registry
from metaheur.config.values import parameters_of

PACKAGES = [
    "metaheur",
    *(f"metaheur.{name}" for name in ("testing", "study", "compiled", "files")),
    *(f"metaheur_{name}" for name in ("search", "baselines", "tnllp", "maxcut", "qap", "tsp")),
    *(f"metaheur_{name}" for name in ("setcover", "roar", "backbone", "networks")),
    *(f"metaheur_{name}" for name in ("flowshop", "assignment")),
]


def commands(command: Any = None, parent: Any = None, name: str = "metaheur") -> Iterator[str]:
    command = command or typer.main.get_command(app)
    context = command.context_class(command, parent, info_name=name, terminal_width=96)
    for child_name, child in getattr(command, "commands", {}).items():
        yield from commands(child, context, child_name)
    if not hasattr(command, "commands"):
        yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```"


def parts() -> Iterator[str]:
    by_problem: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for kind in registry.KINDS[1:]:
        for name in registry.entries(kind):
            by_problem[name.rpartition(".")[0]].append((kind, name))
    for problem in sorted(by_problem):
        yield f"## {problem or 'For any problem'}"
        for kind, name in by_problem[problem]:
            found, short = registry.load(kind, name), name.rpartition(".")[2]
            yield f"### {short} ({registry.singular(kind)})"
            if kind == "presets":
                text = importlib.resources.files(found).joinpath(f"{short}.toml").read_text("utf-8")
                yield f"```toml\n{text}```"
            else:
                lines = parameter_lines("parameters", parameters_of(found))
                yield "\n".join(["```text", prose(found), "", *lines, "```"])


def python() -> Iterator[str]:
    for name in PACKAGES:
        package = importlib.import_module(name)
        yield f"## {name}\n\n{inspect.getdoc(package)}"
        for member in package.__all__:
            yield f"::: {name}.{member}\n    options: {{ heading_level: 3 }}"


def on_page_markdown(markdown: str, **_: object) -> str:
    for make in (commands, parts, python):
        if (marker := f"<!-- {make.__name__} -->") in markdown:
            markdown = markdown.replace(marker, "\n\n".join(make()))
    return markdown
