from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from metaheur.cli.arguments import InstanceName, ProblemName, ReaderOptions, assignments
from metaheur.cli.outputs import Exports, Picture, check_outputs, write_outputs
from metaheur.config.loading import read_problem
from metaheur.config.naming import find_class, problem_name
from metaheur.errors import ConfigError, InputError
from metaheur.files.writing import check_distinct
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem
from metaheur.numbers import readable
from metaheur.result import Result, faults

_MOST_FAULTS = 10


def verify(
    problem: ProblemName,
    instance: InstanceName,
    result: Annotated[Path, typer.Argument(help="A result file.")],
    options: ReaderOptions = None,
    plot: Picture = None,
    exports: Exports = None,
) -> None:
    """Recompute a result with the options stored in it; draw or export it if it is correct."""
    # First, since a stored option must not reach a reader that takes code, as ROAR-NET's does.
    require(cls := find_class("problems", problem), "decode", by="verify")
    stored, given = Result.read(result), assignments(options, "-p")
    try:
        subject = _read(cls, instance, result, stored, given)
    except ConfigError as error:
        if stored.problem in ("", problem_name(cls)):
            raise
        raise ConfigError(f"{error} ({result} is a result of {stored.problem!r:.60})") from error
    inputs = [instance, str(result), *map(str, {**stored.options, **given}.values())]
    check_distinct(filter(None, [plot, *(exports or ())]), inputs)
    check_outputs(subject, plot, exports or ())
    if found := faults(stored, subject):
        for fault in found[:_MOST_FAULTS]:
            print(f"{result}: wrong: {fault}", file=sys.stderr)
        if more := found[_MOST_FAULTS:]:
            print(f"{result}: and {len(more):,} more", file=sys.stderr)
        raise typer.Exit(1)
    print(f"{result}: correct, with the objective {readable(stored.objective)}")
    if plot or exports:
        write_outputs(subject, stored.solution_for(subject), plot, exports or ())


def _read(
    cls: type[Problem[Any]], instance: str, path: Path, stored: Result, given: dict[str, Any]
) -> Problem[Any]:
    """A stored option whose file is gone is left out: a result may well hold without it."""
    try:
        return read_problem(cls, instance, **{**stored.options, **given})
    except InputError as error:
        cause = error.__cause__
        missing = cause.filename if isinstance(cause, FileNotFoundError) else None
        gone = [
            key
            for key, value in stored.options.items()
            if key not in given and missing and _same_name(value, missing)
        ]
        if not gone:
            raise
    print(f"{path}: its option {gone[0]} is left out, as {missing} is missing", file=sys.stderr)
    kept = {key: value for key, value in stored.options.items() if key not in gone}
    return read_problem(cls, instance, **{**kept, **given})


def _same_name(option: object, file: str) -> bool:
    return isinstance(option, str) and os.path.normpath(option) == os.path.normpath(file)
