from __future__ import annotations

from typing import Any

from metaheur import Problem, Run, sense


def cost_of(problem: Problem[Any], solution: Any, run: Run) -> float:
    """Lower is better. It counts as one evaluation."""
    run.count()
    return sense(problem) * float(problem.cached_objective(solution))
