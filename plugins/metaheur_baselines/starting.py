from __future__ import annotations

from typing import Any

from metaheur import RCL, Construction, Problem, Run, construct


def first_solution(
    problem: Problem[Any], construction: Construction, rcl: RCL, run: Run
) -> Any | None:
    """A copy of the warm start, or a feasible solution just built; None if the run ends first.

    A construction that ends infeasible counts as an iteration, so that every limit ends the tries.
    """
    if run.start is not None:
        return problem.copy(run.start)
    while True:
        solution = construct(problem, construction, rcl, run)
        if solution is not None and problem.feasible(solution):
            run.offer(solution)
            return solution
        run.count()
        run.end_iteration()
        if run.done():
            return None
