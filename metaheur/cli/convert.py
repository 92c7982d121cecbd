from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from metaheur.cli.arguments import ProblemName, ReaderOptions, assignments
from metaheur.cli.display import print_rows
from metaheur.config.loading import read_problem
from metaheur.config.naming import find_class
from metaheur.files.writing import check_distinct
from metaheur.interfaces.part import require


def convert(
    problem: ProblemName,
    source: Annotated[str, typer.Argument(help="Anything that solve reads.")],
    out: Annotated[Path, typer.Argument(help="Where to write; its name chooses the format.")],
    options: ReaderOptions = None,
) -> None:
    """Write an instance in another format."""
    cls = find_class("problems", problem)
    require(cls, "write", by="convert")
    check_distinct([out], [source])
    instance = read_problem(cls, source, **assignments(options, "-p"))
    instance.write(out)
    rows = [("" if i else "instance", line) for i, line in enumerate(instance.describe())]
    print_rows([*rows, ("written", str(out))], sys.stdout)
