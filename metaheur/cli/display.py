"""What a person sees of a run once it has ended."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TextIO

from metaheur.interfaces.problem import Problem
from metaheur.result import Result, effort_rows, outcome_rows

Row = tuple[str, str]


def print_rows(rows: Iterable[Row], file: TextIO) -> None:
    for label, text in rows:
        print(f"{label:<11} {text}", file=file, flush=True)


def summary(result: Result, problem: Problem[Any], algorithm: str) -> list[Row]:
    return [
        ("algorithm", f"{algorithm}, seed {result.seed}"),
        *outcome_rows(result),
        *problem.summarise(result.solution).items(),
        *effort_rows(result),
    ]
