"""Random changes that take a solution out of its local optimum."""

from __future__ import annotations

import math
from typing import Any

from metaheur import RCL, Construction, Neighbourhood, Problem, Run, construct, sense


def kick(problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood, run: Run) -> None:
    """Make a random move in place, unless the one drawn is infeasible or there is none."""
    move = neighbourhood.sample(problem, solution, run.rng)
    if move is not None:
        run.count()
        if sense(problem) * float(neighbourhood.delta(problem, solution, move)) != math.inf:
            neighbourhood.apply(problem, solution, move)


def recreate(
    problem: Problem[Any], solution: Any, construction: Construction, rcl: RCL, run: Run
) -> Any:
    """`solution` with related elements taken out and built again; itself if that fails."""
    partial = construction.reopen(problem, solution)
    construction.remove(problem, partial, construction.related(problem, partial, run.rng))
    rebuilt = construct(problem, construction, rcl, run, partial)
    if rebuilt is None or not problem.feasible(rebuilt):
        return solution
    return rebuilt
