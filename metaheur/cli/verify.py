from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from metaheur.cli.arguments import InstanceName, ProblemName, ReaderOptions, assignments
from metaheur.config.loading import read_problem
from metaheur.config.naming import find_class
from metaheur.interfaces.part import require
from metaheur.numbers import readable
from metaheur.result import Result, faults


def verify(
    problem: ProblemName,
    instance: InstanceName,
    result: Annotated[Path, typer.Argument(help="A result file.")],
    options: ReaderOptions = None,
) -> None:
    """Recompute a result, reading the instance with the options stored in it."""
    # First, since a stored option must not reach a reader that takes code, as ROAR-NET's does.
    require(find_class("problems", problem), "decode", by="verify")
    stored = Result.read(result)
    subject = read_problem(problem, instance, **{**stored.options, **assignments(options, "-p")})
    if found := faults(stored, subject):
        for fault in found[:10]:
            print(f"{result}: wrong: {fault}", file=sys.stderr)
        raise typer.Exit(1)
    print(f"{result}: correct, with the objective {readable(stored.objective)}")
