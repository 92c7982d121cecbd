from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from metaheur import (
    RCL,
    Algorithm,
    Construction,
    Iterations,
    Problem,
    Run,
    Search,
    Termination,
    Uniform,
    construct,
    require,
    sense,
    tolerance,
    within,
)
from metaheur.compiled import jit
from metaheur_baselines.costs import cost_of
from metaheur_baselines.starting import first_solution


@attrs.frozen(slots=False)
class _Allocation:
    """The parameters and the walk that the algorithm and the search share."""

    construction: Construction
    rcl: RCL = Uniform()
    allocate: float = attrs.field(default=0.7, kw_only=True, validator=within(0.5, 1, above=True))
    bulk: float = attrs.field(default=0.2, kw_only=True, validator=within(0, 1))
    steps: int = attrs.field(default=8, kw_only=True, validator=within(0, 10**9, whole=True))
    slack: float = attrs.field(default=0.02, kw_only=True, validator=within(0))
    search: Search | None = attrs.field(default=None, kw_only=True)

    def check_needs(self, problem: Problem[Any]) -> None:
        require(self.construction, "reopen", "placed", "remove", by="simulated allocation")

    @jit
    def _allocate(
        self, problem: Problem[Any], solution: Any, best: Any, least: float, run: Run
    ) -> tuple[Any, Any, float]:
        """From one complete solution to the next: that one, the best so far, and its cost."""
        partial = self.construction.reopen(problem, solution)
        self._wander(problem, partial, run)
        built = construct(problem, self.construction, self.rcl, run, partial)
        run.count()
        if built is None or not problem.feasible(built):
            return solution, best, least
        trial = built if self.search is None else self.search.improve(problem, built, run)
        cost = sense(problem) * float(problem.cached_objective(trial))
        if cost < least - tolerance(least):
            best, least = trial, cost
            run.offer(best)
        near = cost <= least or cost <= least + self.slack * abs(least) + tolerance(least)
        return trial if near else solution, best, least

    def _wander(self, problem: Problem[Any], partial: Any, run: Run) -> None:
        """From a complete partial, a bulk removal and then single steps."""
        construction, rng = self.construction, run.rng
        construction.remove(problem, partial, construction.related(problem, partial, rng))
        rcl = self.rcl.draw(rng)
        for _ in range(self.steps):
            if run.done():
                return
            if rng.random() < self.allocate:
                elements, scores = construction.candidates(problem, partial)
                if not len(elements):
                    return
                costs = sense(problem) * np.asarray(scores, dtype=np.float64)
                construction.add(problem, partial, elements[rcl.select(costs, rng)])
            elif len(placed := construction.placed(problem, partial)):
                if rng.random() < self.bulk:
                    construction.remove(
                        problem, partial, construction.related(problem, partial, rng)
                    )
                else:
                    construction.remove(problem, partial, [placed[int(rng.random() * len(placed))]])


@jit
@attrs.frozen
class SimulatedAllocation(_Allocation, Algorithm):
    """A random walk over partial solutions that adds elements more often than it takes them out.

    After Pióro and Gajowniczek (1997). An iteration leads from one complete solution to the next:
    it takes related elements out in bulk, makes single steps, and then adds all that is missing.

    Attributes:
        construction: It needs `reopen`, `placed` and `remove`; `related` names the bulks.
        rcl: Chooses each element to add.
        allocate: The probability that a single step adds an element. Otherwise it removes.
        bulk: The probability that a step's removal is of a bulk, and not of one random element.
        steps: The most single steps in an iteration.
        slack: The walk goes on from a complete solution within this fraction of the best, and
            otherwise from the last one that was.
        search: Tidies each complete solution, for a construction that leaves idle elements in.
        stop: When to end; after 1,000 iterations by default.
    """

    stop: Termination | None = attrs.field(default=Iterations(1000), kw_only=True)

    counts = True

    def run(self, problem: Problem[Any], run: Run) -> None:
        if (solution := first_solution(problem, self.construction, self.rcl, run)) is not None:
            best, least = solution, cost_of(problem, solution, run)
            while not run.done():
                solution, best, least = self._allocate(problem, solution, best, least, run)
                run.end_iteration()


@jit
@attrs.frozen
class AllocationSearch(_Allocation, Search):
    """Simulated allocation from a given solution: in GRASP, say, in place of a descent.

    After Pióro and Gajowniczek (1997). From each complete solution it takes related elements out
    in bulk, makes single steps, and then adds all that is missing.

    Attributes:
        construction: It needs `reopen`, `placed` and `remove`; `related` names the bulks.
        rcl: Chooses each element to add.
        allocations: The search returns after so many complete solutions.
        allocate: The probability that a single step adds an element. Otherwise it removes.
        bulk: The probability that a step's removal is of a bulk, and not of one random element.
        steps: The most single steps between two complete solutions.
        slack: The walk goes on from a complete solution within this fraction of the search's
            best, and otherwise from the last one that was.
        search: Tidies each complete solution, for a construction that leaves idle elements in.
    """

    allocations: int = attrs.field(
        default=100, kw_only=True, validator=within(1, 10**9, whole=True)
    )

    counts = True

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        best, least = solution, cost_of(problem, solution, run)
        for _ in range(self.allocations):
            if run.done():
                break
            solution, best, least = self._allocate(problem, solution, best, least, run)
        return best
