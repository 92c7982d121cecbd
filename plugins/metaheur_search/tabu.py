from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import attrs
import numpy as np

from metaheur import (
    ConfigError,
    Neighbourhood,
    Problem,
    Run,
    Search,
    as_tuple,
    offers,
    sense,
    tolerance,
    within,
)
from metaheur_search.ranges import check_range
from metaheur_search.scanning import scan


@attrs.frozen
class TabuSearch(Search):
    """Always make the best move, even a worsening one, but leave recent changes alone.

    The method of Glover (1989), with the random tenures of Taillard (1991). A move is tabu while
    anything that it `touches` is, unless it leads to a new best. If all moves are tabu, the best
    of them is made. A single neighbourhood with a compiled `tabu` runs on that tier.

    Attributes:
        neighbourhoods: Each step takes the best move of them all. They share one tabu list.
        tenure: The least and the most steps for which a change stays tabu. By default, from half
            to three times the square root of the number of moves.
        patience: The search returns after so many steps in a row without a new best.
    """

    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    tenure: tuple[int, int] | None = attrs.field(
        default=None,
        kw_only=True,
        converter=attrs.converters.optional(as_tuple),
        validator=attrs.validators.optional(check_range),
    )
    patience: int = attrs.field(default=1000, kw_only=True, validator=within(1, 2**62, whole=True))

    def __attrs_post_init__(self) -> None:
        if not self.neighbourhoods:
            raise ConfigError("tabu search needs at least one neighbourhood")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        tenure = self.tenure or self._usual_tenure(problem, solution)
        first, *others = self.neighbourhoods
        if offers(first, "tabu") and not others:
            first.tabu(problem, solution, self.patience, tenure, run)
        else:
            solution = self._walk(problem, solution, tenure, run)
        run.offer(solution)
        return solution

    def _usual_tenure(self, problem: Problem[Any], solution: Any) -> tuple[int, int]:
        count = 0
        for neighbourhood in self.neighbourhoods:
            if offers(neighbourhood, "deltas"):
                count += len(neighbourhood.deltas(problem, solution)[0])
            else:
                count += sum(1 for _ in neighbourhood.moves(problem, solution))
        root = math.sqrt(count)
        # A short list of moves must not be tabu all at once.
        return max(1, int(root / 2)), max(1, int(root / 2), min(int(3 * root), count // 3))

    def _walk(self, problem: Problem[Any], solution: Any, tenure: tuple[int, int], run: Run) -> Any:
        sign, best = sense(problem), problem.copy(solution)
        cost = least = sign * problem.cached_objective(solution)
        last_tabu_step: dict[Hashable, int] = {}
        step = best_step = 0
        while step - best_step < self.patience and not run.done():
            step += 1
            record = least - tolerance(least) - cost
            chosen = self._choose(problem, solution, last_tabu_step, step, record, run)
            if chosen is None:
                break
            neighbourhood, move = chosen
            until = step + int(run.rng.integers(tenure[0], tenure[1] + 1))
            last_tabu_step |= dict.fromkeys(neighbourhood.touches(problem, solution, move), until)
            neighbourhood.apply(problem, solution, move)
            cost = sign * problem.cached_objective(solution)
            if cost < least - tolerance(least):
                best, least, best_step = problem.copy(solution), cost, step
                run.offer(best)
        return best

    def _choose(
        self,
        problem: Problem[Any],
        solution: Any,
        last_tabu_step: dict[Hashable, int],
        step: int,
        record: float,
        run: Run,
    ) -> tuple[Neighbourhood, Any] | None:
        """The best allowed move, ties drawn at random. A cost below `record` is a new best."""
        chosen, rank = None, (True, math.inf)
        for neighbourhood in self.neighbourhoods:
            moves, costs = scan(problem, solution, neighbourhood, run)
            for index in np.lexsort((run.rng.random(len(costs)), costs)):
                move, cost = moves[index], float(costs[index])
                if not math.isfinite(cost) or (False, cost) >= rank:
                    break
                keys = list(neighbourhood.touches(problem, solution, move))
                tabu = cost >= record and any(last_tabu_step.get(key, 0) >= step for key in keys)
                # A move that touches nothing could never be tabu, and would hold the walk.
                if keys and (tabu, cost) < rank:
                    chosen, rank = (neighbourhood, move), (tabu, cost)
        return chosen
