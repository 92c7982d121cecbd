from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

from metaheur.scaffold.packages import (
    Files,
    neighbourhood_package,
    problem_package,
    write_package,
)

app = typer.Typer(
    help="Write an installable package with a small working part and its tests.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Name = Annotated[str, typer.Argument(metavar="NAME", help="Its name in configs, as in my-idea.")]
Folder = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FOLDER", help="Where to write; by default, NAME."),
]


@app.command("problem")
def new_problem(name: Name, folder: Folder = None) -> None:
    """A problem, with a construction, a neighbourhood and a preset."""
    example = shlex.quote(str((folder or Path(name)) / "examples" / "tiny.json"))
    commands = [f"metaheur solve {name} {example}", f"metaheur check {name}"]
    _write(problem_package(name), folder or Path(name), commands)
    print("\nIt is plain Python. For speed, uncomment @jit and its import in its three modules.")


@app.command("neighbourhood")
def new_neighbourhood(
    name: Name,
    problem: Annotated[str, typer.Option(help="The installed problem that it is for.")] = "tnllp",
    folder: Folder = None,
) -> None:
    """A neighbourhood for an installed problem, with a preset that uses it."""
    commands = [
        f"metaheur check {problem} --part {name}",
        f"metaheur solve {problem} INSTANCE -a with-{name}",
    ]
    _write(neighbourhood_package(name, problem), folder or Path(name), commands)


def _write(files: Files, folder: Path, commands: list[str]) -> None:
    write_package(files, folder)
    print(f"Wrote {folder}:", *files, sep="\n  ")
    place = shlex.quote(str(folder) if folder.is_absolute() else f"./{folder}")
    print("\nNext:", f"pip install -e {place} pytest", *commands, f"pytest {place}", sep="\n  ")
