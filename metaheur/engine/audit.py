"""Stopping a descent that a wrong delta would lead round in circles for ever."""

from __future__ import annotations

import math
from typing import Any

from metaheur.errors import ConfigError
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.problem import Problem, sense

PERIOD = 256  # Gains between two audits, so that recomputing the objective costs next to nothing.


def audit(problem: Problem[Any], solution: Any, before: float, *suspects: Neighbourhood) -> float:
    """The true cost, which must have fallen since the last audit gave `before`."""
    cost = sense(problem) * float(problem.objective(solution))
    if before < math.inf and cost >= before:
        names = " or ".join(type(suspect).__name__ for suspect in suspects)
        raise ConfigError(
            f"{names} claimed {PERIOD} gains, and the objective is no better: a delta or apply is "
            "wrong; metaheur check, or solve --checked, finds the move"
        )
    return cost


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
