from __future__ import annotations

import logging
import math
from functools import partial
from typing import Any, NamedTuple

import attrs

from metaheur.compiled.marking import jit
from metaheur.engine.audit import improved
from metaheur.engine.construct import construct
from metaheur.engine.run import Run
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers, within
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.rcl import RCL
from metaheur.interfaces.search import Search
from metaheur.interfaces.termination import Termination
from metaheur.rcls.alpha import Alpha
from metaheur.terminations.iterations import Iterations


class _Outcome(NamedTuple):
    rcl: RCL
    cost: float
    solution: Any


@attrs.frozen
class Grasp(Algorithm):
    """Greedy randomised adaptive search: construct, improve, keep the best, and again.

    The method of Feo and Resende (1995). A warm start takes the first construction's place.

    Attributes:
        construction: Builds each iteration's solution.
        rcl: Chooses among the construction's candidates.
        search: Improves each built solution.
        intensify: A second search that sees every iteration's solution in order, in the main
            process, and so may remember them: path relinking goes here.
        bound: Works beside the search, to certify its gap.
        bound_share: The fraction of the time that the bound gets until it has finished.
        stop: When to end; after 100 iterations by default.
    """

    construction: Construction
    rcl: RCL = Alpha()
    search: Search | None = None
    intensify: Search | None = attrs.field(default=None, kw_only=True)
    bound: Bound | None = attrs.field(default=None, kw_only=True)
    bound_share: float = attrs.field(
        default=0.5, kw_only=True, validator=within(0, 0.99, above=True)
    )
    stop: Termination | None = attrs.field(default=Iterations(100), kw_only=True)

    counts = True

    @property
    def proves(self) -> bool:
        return self.bound is not None

    def run(self, problem: Problem[Any], run: Run) -> None:
        if self.bound is not None:
            run.share_time(self.bound, self.bound_share)
        rcl = self.rcl
        period = getattr(rcl, "period", 20) if offers(rcl, "learn") else None
        while True:
            lessons = []
            for outcome in run.iterate(partial(self._iteration, problem, rcl, run.start), period):
                if self.intensify is not None:
                    run.offer(self.intensify.improve(problem, outcome.solution, run))
                if period:
                    lessons.append((outcome.rcl, outcome.cost))
            if run.done():
                return
            rcl = rcl.learn(lessons)

    def _iteration(self, problem: Problem[Any], rcl: RCL, start: Any, run: Run) -> _Outcome | None:
        rcl = rcl.draw(run.rng)
        first = run.iteration == 0
        if start is not None and first:
            solution = _improved(problem, problem.copy(start), self.search, first, run)
        elif (solution := _built(problem, self.construction, rcl, self.search, first, run)) is None:
            return None
        if first and self.search is not None and run.solved:
            _warn_if_lost(problem, solution, self.search, run)
        learns = offers(self.rcl, "learn")
        cost = sense(problem) * float(problem.cached_objective(solution)) if learns else 0.0
        if learns:
            run.count()
        return _Outcome(rcl, cost, solution if self.intensify is not None else None)


def _warn_if_lost(problem: Problem[Any], solution: Any, search: Search, run: Run) -> None:
    """Such a run ends with little more than its constructions, and nothing else shows it."""
    with run.off_the_clock():
        if not problem.feasible(solution):
            logging.getLogger("metaheur").warning(
                "%s ended at an infeasible solution. The delta of a move that breaks feasible must "
                "be %s; metaheur check finds the move.",
                type(search).__name__,
                sense(problem) * math.inf,
            )


@jit
def _built(
    problem: Problem[Any],
    construction: Construction,
    rcl: RCL,
    search: Search | None,
    first: bool,
    run: Run,
) -> Any | None:
    solution = construct(problem, construction, rcl, run)
    return None if solution is None else _improved(problem, solution, search, first, run)


def _improved(
    problem: Problem[Any], solution: Any, search: Search | None, first: bool, run: Run
) -> Any:
    if search is not None:
        if first:
            run.offer(solution)
        solution = improved(search.improve(problem, solution, run), solution, search)
    run.offer(solution)
    return solution
