"""From whatever was given as a start to a feasible solution of the instance, or a refusal."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from metaheur.config.naming import own_parts
from metaheur.config.structure import structure
from metaheur.errors import InputError, MetaheurError, first_line
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers, require, walk
from metaheur.interfaces.problem import Problem
from metaheur.jsonable import jsonable
from metaheur.result import Result
from metaheur.starts.likeness import PLAIN, Likeness, like

_NOT_FEASIBLE = "the warm start is not a feasible solution of this instance"


class _InfeasibleError(InputError):
    pass


def checked_start(problem: Problem[Any], algorithm: Algorithm, start: Any) -> Any:
    """The first reading of `start` that gives a feasible solution of `problem`.

    Kernels check no bounds and trust what a solution caches. So its shapes are compared with a
    solution built here before any of the problem's code sees it, and `decode` then builds it anew.
    """
    if isinstance(start, Result) and start._source is problem:
        start = start.solution
    likeness = _likeness(problem, algorithm)
    errors: list[Exception] = []
    for reading in _readings(problem, likeness, start):
        try:
            solution = reading()
            if likeness:
                likeness.check(solution)
            _check_values(problem, solution)
            return solution
        except Exception as error:
            errors.append(error)
    if any(isinstance(error, _InfeasibleError) for error in errors):
        raise InputError(_NOT_FEASIBLE)
    cause = str(errors[0]) if isinstance(errors[0], MetaheurError) else first_line(errors[0])
    raise InputError(f"{_NOT_FEASIBLE}: {cause:.200}") from errors[0]


def _likeness(problem: Problem[Any], algorithm: Algorithm) -> Likeness | None:
    """None if there is no construction that works; the run reports its own, if that is broken."""
    with suppress(Exception):
        used = [part for part in walk(algorithm) if isinstance(part, Construction)]
        for config in used or own_parts("constructions", type(problem)):
            return Likeness(problem, structure("constructions", config, type(problem)))
    return None


def _readings(
    problem: Problem[Any], likeness: Likeness | None, start: Any
) -> Iterator[Callable[[], Any]]:
    """The ways to take `start`, the likeliest first. There is always one."""
    decodes = offers(problem, "decode")
    model = likeness.model if likeness else None
    if isinstance(start, Result):
        if decodes:
            yield lambda: problem.decode(start._encoded())
            return
        if start._source is None and not (likeness and type(problem).encode is Problem.encode):
            require(problem, "decode", by="reading a stored solution")
        start = start.solution
    if not isinstance(start, PLAIN) or not likeness or likeness.same_kind(start):
        yield lambda: _rebuilt(problem, likeness, start)
    if not isinstance(start, PLAIN):
        return
    make = getattr(problem, type(model).__name__.lower(), None)  # As `TSP.tour` makes a `Tour`.
    if callable(make) and not isinstance(model, PLAIN) and not isinstance(start, dict | str):
        yield lambda: make(start)
    if decodes:
        yield lambda: problem.decode(jsonable(start))
    if likeness and decodes and isinstance(encoded := problem.encode(model), dict):
        lists = [key for key, value in encoded.items() if isinstance(value, list)]
        if lists and not isinstance(start, dict | str):  # The list of `{"tour": [...]}` alone.
            yield lambda: problem.decode({lists[0]: jsonable(start)})
    if likeness and (isinstance(model, PLAIN) or not decodes):
        yield lambda: like(model, start)


def _rebuilt(problem: Problem[Any], likeness: Likeness | None, solution: Any) -> Any:
    if likeness:
        if isinstance(solution, np.ndarray):
            solution = like(likeness.model, solution)
        likeness.check(solution)
    if isinstance(solution, PLAIN) or not offers(problem, "decode"):
        return solution  # Plain data caches nothing.
    return problem.decode(problem.encode(solution))


def _check_values(problem: Problem[Any], solution: Any) -> None:
    if offers(problem, "decode") and isinstance(solution, PLAIN):
        problem.decode(problem.encode(solution))  # It may know what `feasible` takes for granted.
    if not problem.feasible(solution):
        raise _InfeasibleError
    value, cached = float(problem.objective(solution)), float(problem.cached_objective(solution))
    if math.isnan(value):
        raise InputError("its objective is nan")
    if not math.isclose(value, cached, rel_tol=1e-6, abs_tol=0.0 if value else 1e-6):
        raise InputError(f"it holds the value {cached:g}, but is worth {value:g} here")
