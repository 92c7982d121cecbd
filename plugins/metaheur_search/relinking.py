from __future__ import annotations

import math
from typing import Any, Literal

import attrs

from metaheur import Problem, Run, Search, one_of, require, within
from metaheur_search.elite import ElitePool
from metaheur_search.scanning import scan
from metaheur_search.walking import cost_of


@attrs.frozen
class PathRelinking(Search):
    """Walk between a solution and an elite one from earlier, and improve the best point between.

    The method of Glover (1997), joined to GRASP by Laguna and Martí (1999). It belongs in
    `Grasp.intensify`, where it sees every iteration's solution. Each step is the best move that
    leads nearer to the other end. The problem needs `distance_between` and `towards`.

    Attributes:
        search: Improves the best point of each path.
        direction: `forward` walks from the worse end to the better, `backward` from the better
            to the worse, and `mixed` from both in turn until they meet.
        elite: The most solutions in the pool.
        spacing: Of solutions this near, as a fraction of the largest distance seen, the pool
            keeps only the best.
        margin: Points within this fraction of the path from an end are passed over, as `search`
            would only lead them back to it.
        paths: How many paths to walk for each solution, each from the result of the one before.
    """

    search: Search | None = None
    direction: Literal["forward", "backward", "mixed"] = attrs.field(
        default="backward", kw_only=True, validator=one_of("forward", "backward", "mixed")
    )
    elite: int = attrs.field(default=10, kw_only=True, validator=within(1, whole=True))
    spacing: float = attrs.field(default=0.1, kw_only=True, validator=within(0, 1))
    margin: float = attrs.field(default=0.25, kw_only=True, validator=within(0, 0.45))
    paths: int = attrs.field(default=1, kw_only=True, validator=within(1, whole=True))

    counts = True

    def check_needs(self, problem: Problem[Any]) -> None:
        require(problem, "distance_between", "towards", by="path relinking")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        def cost(of: Any) -> float:
            return cost_of(problem, of, -math.inf, run)

        pool = run.memory(self, lambda: ElitePool(problem, self.elite, self.spacing))
        pool.admit(solution)
        run.count()
        best = solution
        for _ in range(self.paths):
            if run.done() or (partner := pool.partner(solution, run.rng)) is None:
                break
            ends = sorted((partner, solution), key=cost, reverse=self.direction == "forward")
            if (between := self._walk(problem, ends[0], ends[1], run)) is None:
                continue
            solution = self.search.improve(problem, between, run) if self.search else between
            run.offer(solution)
            pool.admit(solution)
            run.count()
            best = min(best, solution, key=cost)
        return best

    def _walk(self, problem: Problem[Any], start: Any, end: Any, run: Run) -> Any | None:
        """The best point of the path outside its margins, if there is one."""
        mixed = self.direction == "mixed"
        walker, guide = problem.copy(start), problem.copy(end) if mixed else end
        left = length = problem.distance_between(walker, guide)
        margin = self.margin * length
        walked = guide_walked = 0.0
        best, least = None, math.inf
        steps = problem.towards(guide)
        while left > 0 and walked < length - margin and not run.done():
            moves, costs = scan(problem, walker, steps, run)
            if not len(costs) or not math.isfinite(costs[index := int(costs.argmin())]):
                break
            steps.apply(problem, walker, moves[index])
            before, left = left, problem.distance_between(walker, guide)
            if left >= before:  # A faulty `towards` must not hang the run.
                break
            walked += before - left
            if margin <= walked <= length - margin and walked < length:
                cost = cost_of(problem, walker, -math.inf, run)
                if cost < least:
                    best, least = problem.copy(walker), cost
            if mixed:
                walker, guide, walked, guide_walked = guide, walker, guide_walked, walked
                steps = problem.towards(guide)
        return best
