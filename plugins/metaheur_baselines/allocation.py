from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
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

    def _walk(self, problem: Problem[Any], solution: Any, run: Run) -> Iterator[Any]:
        """Yield the best solution so far after each complete allocation, until the run is done."""
        sign, best = sense(problem), solution
        least = sign * problem.cached_objective(best)
        while not run.done():
            partial = self.construction.reopen(problem, solution)
            self._wander(problem, partial, run)
            if (trial := construct(problem, self.construction, self.rcl, run, partial)) is None:
                return
            if problem.feasible(trial):
                if self.search is not None:
                    trial = self.search.improve(problem, trial, run)
                cost = sign * problem.cached_objective(trial)
                if cost < least - tolerance(least):
                    best, least = trial, cost
                    run.offer(best)
                if cost <= least + self.slack * abs(least) + tolerance(least):
                    solution = trial
            yield best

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
                    going = construction.related(problem, partial, rng)
                else:
                    going = [placed[int(rng.random() * len(placed))]]
                construction.remove(problem, partial, going)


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
        steps: The most single steps in an iteration. They run in Python; the rest can be compiled.
        slack: The walk goes on from a complete solution within this fraction of the best, and
            otherwise from the last one that was.
        search: Tidies each complete solution, for a construction that leaves idle elements in.
        stop: When to end; after 1,000 iterations by default.
    """

    stop: Termination | None = attrs.field(default=Iterations(1000), kw_only=True)

    def run(self, problem: Problem[Any], run: Run) -> None:
        if (solution := first_solution(problem, self.construction, self.rcl, run)) is not None:
            for _ in self._walk(problem, solution, run):
                run.end_iteration()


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

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        for best in islice(self._walk(problem, solution, run), self.allocations):
            solution = best
        return solution
