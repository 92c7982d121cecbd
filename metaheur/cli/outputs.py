"""A solution's picture and exports, which `solve` and `verify` both write."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from metaheur.files.writing import check_writable
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem
from metaheur.plotting import check_plot
from metaheur.plotting import plot as draw

Picture = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the solution: SVG, PNG or PDF.")
]
Exports = Annotated[
    list[Path] | None,
    typer.Option("--export", metavar="FILE", help="Write the solution for other programs."),
]


def check_outputs(problem: Problem[Any], plot: Path | None, exports: Sequence[Path]) -> None:
    if plot:
        check_plot(problem, plot)
        check_writable(plot)
    for path in exports:
        require(problem, "export", by="--export")
        check_writable(path, folder_allowed=True)
        problem.check_export(path)


def write_outputs(
    problem: Problem[Any], solution: Any, plot: Path | None, exports: Sequence[Path]
) -> None:
    if plot:
        draw(problem, solution, plot)
    for path in exports:
        problem.export(solution, path)
