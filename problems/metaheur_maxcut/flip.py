from __future__ import annotations

from typing import TYPE_CHECKING

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Items, Neighbourhood, Run
from metaheur.compiled import jit, stream
from metaheur_maxcut.cut import Cut
from metaheur_maxcut.kernels import flips, tabu

if TYPE_CHECKING:
    from metaheur_maxcut.problem import MaxCut

_EDGES_PER_CALL = 500_000


class _Flips(Neighbourhood):
    __slots__ = ()

    def apply(self, problem: MaxCut, solution: Cut, move: int) -> None:
        problem.flip(solution, move)

    def delta(self, problem: MaxCut, solution: Cut, move: int) -> float:
        gain = float(solution.gains[move])
        return gain if abs(gain) > problem._noise[move] else 0.0


@jit
@attrs.frozen
class Flip(_Flips):
    """Move one node to the other side. A move is the node."""

    def moves(self, problem: MaxCut, solution: Cut) -> Items:
        return range(problem.size)

    def sample(self, problem: MaxCut, solution: Cut, rng: np.random.Generator) -> int:
        return int(rng.random() * problem.size)

    def anneal(
        self,
        problem: MaxCut,
        solution: Cut,
        temperature: float,
        steps: int,
        rng: np.random.Generator,
    ) -> float:
        state, before = (problem._graph, solution.sides, solution.gains), solution.weight
        solution.weight += flips.anneal(*state, float(temperature), steps, stream(rng))
        problem._refresh(solution, problem._most_noise)
        return solution.weight - before

    def tabu(
        self, problem: MaxCut, solution: Cut, steps: int, tenure: tuple[int, int], run: Run
    ) -> float:
        tenure = min(tenure[0], problem.size), min(tenure[1], problem.size)
        stride = 1 + _EDGES_PER_CALL // (8 + 2 * len(problem.weights) // problem.size)
        walk = tabu.begin(solution.sides, solution.gains, tenure[1])
        state = problem._graph, solution.sides, solution.gains, walk
        rules = steps, tenure, problem._noise, stream(run.rng)
        at, offered = (0, 0, 0.0, 0.0, 0.0), 0.0
        while True:
            last = at[0]
            step, best_step, _, gain, _ = at = tabu.advance(*state, at, last + stride, *rules)
            run.count((step - last) * problem.size)  # A step takes the best of all flips.
            if step - best_step >= steps or run.done():
                break
            if gain > offered and solution.weight + gain > run.objective:
                run.offer(problem._cut(walk.best))
                offered = gain
        best, before = problem._cut(walk.best), solution.weight
        solution.sides, solution.gains, solution.weight = best.sides, best.gains, best.weight
        if gain > 1000 * abs(best.weight) > 0:  # Beside so large a gain, small ones were lost.
            self.tabu(problem, solution, steps, tenure, run)
        return solution.weight - before


@jit
@attrs.frozen(eq=False)
class FlipTowards(_Flips):
    """The flips that lead nearer to `guide`, or to its mirror image if that is nearer."""

    guide: Cut

    def moves(self, problem: MaxCut, solution: Cut) -> NDArray[np.int64]:
        apart = solution.sides != self.guide.sides
        return np.flatnonzero(~apart if 2 * np.count_nonzero(apart) > problem.size else apart)

    def deltas(self, problem: MaxCut, solution: Cut) -> tuple[Items, NDArray[np.float64]]:
        nodes = self.moves(problem, solution)
        return nodes, solution.gains[nodes]
