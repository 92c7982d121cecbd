"""Random changes that take a solution out of its local optimum."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from metaheur import RCL, Construction, Neighbourhood, Problem, Run, construct


def kick(
    problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood, rng: np.random.Generator
) -> None:
    """Make a random move in place, unless the one drawn is infeasible or there is none."""
    move = neighbourhood.sample(problem, solution, rng)
    if move is not None and math.isfinite(neighbourhood.delta(problem, solution, move)):
        neighbourhood.apply(problem, solution, move)


def recreate(
    problem: Problem[Any], solution: Any, construction: Construction, rcl: RCL, run: Run
) -> Any:
    """`solution` with related elements taken out and built again; itself if that fails."""
    partial = construction.reopen(problem, solution)
    construction.remove(problem, partial, construction.related(problem, partial, run.rng))
    rebuilt = construct(problem, construction, rcl, run, partial)
    return rebuilt if rebuilt is not None and problem.feasible(rebuilt) else solution
