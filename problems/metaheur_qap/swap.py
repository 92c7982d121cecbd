from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

import attrs
import numpy as np

from metaheur import Items, Neighbourhood, Run
from metaheur.compiled import jit, stream
from metaheur_qap.assignment import Assignment
from metaheur_qap.kernels import swaps, tabu
from metaheur_qap.kernels.swaps import Floats, Integers

if TYPE_CHECKING:
    from metaheur_qap.problem import QAP

Pair: TypeAlias = tuple[int, int] | Integers

_PRICES_PER_CALL = 4_000_000


class _Swaps(Neighbourhood):
    __slots__ = ()

    def apply(self, problem: QAP, solution: Assignment, move: Pair) -> None:
        problem.swap(solution, move[0], move[1])

    def delta(self, problem: QAP, solution: Assignment, move: Pair) -> float:
        return swaps.swap_delta(
            problem._terms, solution.locations, solution.prices, move[0], move[1]
        )


@jit
@attrs.frozen
class Swap(_Swaps):
    """Exchange the locations of two facilities. A move is the pair, the lower one first."""

    def moves(self, problem: QAP, solution: Assignment) -> Iterable[Pair]:
        for one in range(problem.size):
            for other in range(one + 1, problem.size):
                yield one, other

    def sample(self, problem: QAP, solution: Assignment, rng: np.random.Generator) -> Pair | None:
        if problem.size < 2:
            return None
        one, other = int(rng.random() * problem.size), int(rng.random() * (problem.size - 1))
        return (one, other + 1) if other >= one else (other, one)

    def tabu(
        self, problem: QAP, solution: Assignment, steps: int, tenure: tuple[int, int], run: Run
    ) -> float:
        if problem.size < 2:
            return 0.0
        size, best, before = problem.size, solution.locations.copy(), solution.cost
        memory = np.zeros((size, size), np.int64)
        state = problem.flows, problem.distances, *_state(problem, solution), memory, best
        rules = steps, tenure, stream(run.rng)
        at, offered = (0, 0, before, before), before
        while True:
            last, stride = at[0], 1 + _PRICES_PER_CALL // (100 + size**2)
            step, best_step, _, cost = at = tabu.advance(*state, at, last + stride, *rules)
            run.count((step - last) * size * (size - 1) // 2)
            if step - best_step >= steps or run.done():
                break
            if cost < min(offered, run.objective):
                run.offer(_moved_to(problem, problem.copy(solution), best, offered := cost))
        return _moved_to(problem, solution, best, cost).cost - before


@jit
@attrs.frozen(eq=False)
class SwapTowards(_Swaps):
    """The swaps that put a facility where `guide` has it."""

    guide: Assignment

    def moves(self, problem: QAP, solution: Assignment) -> Integers:
        return swaps.swaps_towards(solution.locations, self.guide.locations)

    def deltas(self, problem: QAP, solution: Assignment) -> tuple[Items, Floats]:
        pairs = self.moves(problem, solution)
        return pairs, swaps.swap_deltas(*_state(problem, solution), pairs)


def _state(problem: QAP, solution: Assignment) -> tuple[swaps.Terms, Integers, Floats]:
    return problem._terms, solution.locations, solution.prices


def _moved_to(problem: QAP, solution: Assignment, locations: Integers, cost: float) -> Assignment:
    swaps.rearrange(*_state(problem, solution), locations)
    solution.cost = cost
    return solution
