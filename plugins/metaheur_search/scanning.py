from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur import Items, Neighbourhood, Problem, Run, offers, sense


def scan(
    problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood, run: Run
) -> tuple[Items, NDArray[np.float64]]:
    """The moves and their deltas as costs, lower being better; no moves if the run ends first."""
    if offers(neighbourhood, "deltas"):
        moves, deltas = neighbourhood.deltas(problem, solution)
        run.count(len(deltas))
        return moves, sense(problem) * np.asarray(deltas, dtype=np.float64)
    listed: list[Any] = []
    found = []
    for move in neighbourhood.moves(problem, solution):
        if len(listed) % 8 == 7 and run.done():
            run.count(len(listed))
            return [], np.empty(0)
        listed.append(move)
        found.append(neighbourhood.delta(problem, solution, move))
    run.count(len(listed))
    return listed, sense(problem) * np.array(found, dtype=np.float64)
