"""Checks that keep a wrong part, or mere rounding, from leading a search round in circles."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from metaheur.engine.run import Run
from metaheur.errors import ConfigError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.search import Search

PERIOD = 256  # Gains between two audits, so that recomputing the objective costs next to nothing.
_COARSEST_ROUNDING = 1e-5  # Of a sum of many float32.


def audit(
    problem: Problem[Any],
    solution: Any,
    suspect: Neighbourhood,
    run: Run,
    before: float,
    gain: float,
) -> float:
    """The true cost, which must have fallen since the last audit gave `before`.

    It is nan if it has not, and the latest `gain` is so small that it was rounding.
    """
    cost = sense(problem) * float(problem.objective(solution))
    run.count()
    if cost < before or before == math.inf:
        return cost
    if offers(problem, "violation"):  # The weight of a penalty moves the cost too.
        return math.nan
    size = abs(cost)
    for move in suspect.moves(problem, solution):
        change = abs(float(suspect.delta(problem, solution, move)))
        size = change if size < change < math.inf else size
        run.count()
    if gain > _COARSEST_ROUNDING * size:
        raise ConfigError(
            f"{type(suspect).__name__} claimed {PERIOD} gains, and the objective is no better: a "
            "delta or apply is wrong; metaheur check, or solve --checked, finds the move"
        )
    return math.nan


def refuse_infinite_gain(problem: Problem[Any], solution: Any, suspect: Neighbourhood) -> None:
    """Only a solution that is infinitely bad itself can gain infinitely."""
    if problem.feasible(solution) and math.isfinite(problem.objective(solution)):
        raise ConfigError(f"{type(suspect).__name__}: {wrong_infinity(problem)}")


def wrong_infinity(problem: Problem[Any]) -> str:
    bad, verb = sense(problem) * math.inf, "maximises" if problem.maximise else "minimises"
    return (
        f"a delta is {-bad}, an infinite gain; {type(problem).__name__} {verb}, "
        f"so an infeasible move's delta is {bad}"
    )


def improved(result: Any, given: Any, search: Search) -> Any:
    """What `improve` returned for the solution `given`."""
    if fault := no_solution(result, given):
        raise ConfigError(f"{type(search).__name__}.{fault}")
    return result


def no_solution(result: Any, given: Any) -> str:
    """The two usual slips: no `return`, and a pair of the solution and its cost."""
    paired = type(result) is tuple and type(given) is not tuple and type(given) in map(type, result)
    if result is None or paired:
        return f"improve returned {'a tuple' if paired else None}; return the best solution alone"
    return ""


def pair(offer: Any, construction: Construction) -> tuple[Any, Any]:
    """The elements and the scores that `candidates` gave."""
    try:
        elements, scores = offer
    except (TypeError, ValueError):
        name = _name(construction)
        message = f"{name}.candidates must return (elements, scores), not {offer!r:.60}"
        raise ConfigError(message) from None
    if len(elements) and np.shape(scores) != (len(elements),):
        name, count = _name(construction), np.size(scores)
        raise ConfigError(f"{name}.candidates gave {len(elements)} elements but {count} scores")
    return elements, scores


def _name(part: object) -> str:
    """That of the user's class, for a stand-in too."""
    return type(getattr(part, getattr(part, "forwards", ""), part)).__name__
