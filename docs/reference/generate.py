"""Writes the reference pages, below their markers, from the commands, the registry and the source.

With `--check` it writes nothing, and fails if a page is out of date.
"""

import ast
import functools
import importlib.resources
import inspect
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer.main

from metaheur.cli.app import app
from metaheur.cli.show import parameter_lines, prose
from metaheur.config import registry
from metaheur.config.values import parameters_of

HERE = Path(__file__).parent
WIDTH = 100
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
        for name, entries in sorted(registry.entries(kind).items()):
            if registry.package_of(entries[0]) == "metaheur":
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
            if not (found := definition(name, member)):
                raise SystemExit(f"{name}.{member} is public, but its definition was not found")
            yield f"### {member}\n\n```py\n" + "\n".join(stub(found)) + "\n```"


@functools.cache
def tree(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(importlib.import_module(module)))


def definition(module: str, name: str) -> ast.stmt | None:
    """The statement that defines a name, through any imports of our own."""
    for node in reversed(tree(module).body):
        if name_of(node) == name:
            return node
    for each in ast.walk(tree(module)):
        if isinstance(each, ast.ImportFrom) and (each.module or "").startswith("metaheur"):
            for alias in each.names:
                if (alias.asname or alias.name) == name:
                    return definition(str(each.module), alias.name)
    return None


def name_of(node: ast.stmt) -> str:
    if isinstance(node, ast.Assign):
        return ast.unparse(node.targets[0])
    if isinstance(node, ast.AnnAssign):
        return ast.unparse(node.target)
    return node.name if isinstance(node, ast.ClassDef | ast.FunctionDef) else ""


def stub(node: ast.stmt, indent: str = "") -> Iterator[str]:
    """A definition without its code and its private members."""
    if not isinstance(node, ast.ClassDef | ast.FunctionDef):
        yield indent + field(node)
        return
    for decorator in node.decorator_list:
        if not (text := ast.unparse(decorator)).startswith("attrs."):
            yield f"{indent}@{text}"
    yield indent + heading(node, indent)
    inner = indent + "    "
    if said := ast.get_docstring(node):
        yield from quoted(said, inner)
    if isinstance(node, ast.ClassDef):
        public = False
        for member in node.body:
            name = name_of(member)
            if isinstance(member, ast.Expr) and isinstance(member.value, ast.Constant) and public:
                yield from quoted(inspect.cleandoc(str(member.value.value)), inner)
            if public := name == "__init__" or name[:1] not in "_":
                yield from [""] * isinstance(member, ast.FunctionDef)
                yield from stub(member, inner)


def heading(node: ast.ClassDef | ast.FunctionDef, indent: str) -> str:
    if isinstance(node, ast.ClassDef):
        bases = ", ".join(map(ast.unparse, node.bases))
        return f"class {node.name}({bases}):" if bases else f"class {node.name}:"
    arguments = ast.unparse(node.args)
    end = f" -> {ast.unparse(node.returns)}" if node.returns else ""
    end += ":" if ast.get_docstring(node) else ": ..."
    if len(line := f"def {node.name}({arguments}){end}") + len(indent) <= WIDTH:
        return line
    inner = indent + "    "
    wrapped = textwrap.fill(arguments, WIDTH, initial_indent=inner, subsequent_indent=inner)
    return f"def {node.name}(\n{wrapped}\n{indent}){end}"


def field(node: ast.stmt) -> str:
    """An assignment; of an `attrs.field`, only the default."""
    match node:
        case ast.AnnAssign(value=ast.Call(func=ast.Attribute(attr="field"), keywords=keywords)):
            default = next((each.value for each in keywords if each.arg == "default"), None)
            node = ast.AnnAssign(node.target, node.annotation, default, simple=1)
    return textwrap.shorten(ast.unparse(node), 3 * WIDTH, placeholder=" ...")


def quoted(text: str, indent: str) -> list[str]:
    closing = "\n" * ("\n" in text)
    return textwrap.indent(f'"""{text}{closing}"""', indent).splitlines()


def main() -> None:
    stale = []
    for name, make in {"command-line": commands, "parts": parts, "python": python}.items():
        path, marker = HERE / f"{name}.md", "<!-- `make reference` writes all that follows. -->"
        old = path.read_text(encoding="utf-8")
        new = "\n\n".join([old[: old.index(marker)] + marker, *make()]) + "\n"
        if "--check" not in sys.argv:
            path.write_text(new, encoding="utf-8", newline="\n")
        elif new != old:
            stale.append(path.name)
    if stale:
        raise SystemExit(f"docs/reference is out of date ({', '.join(stale)}); run make reference")


if __name__ == "__main__":
    main()
