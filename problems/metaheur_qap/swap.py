from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

import attrs
import numpy as np

from metaheur import Items, Neighbourhood, Run
from metaheur.compiled import stream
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
        return swaps.swap_delta(*_state(problem, solution), move[0], move[1])


@attrs.frozen
class Swap(_Swaps):
    """Exchange the locations of two facilities. A move is the pair, the lower one first."""

    def moves(self, problem: QAP, solution: Assignment) -> Iterable[Pair]:
        return itertools.combinations(range(problem.size), 2)

    def sample(self, problem: QAP, solution: Assignment, rng: np.random.Generator) -> Pair | None:
        pairs = problem._pairs
        return tuple(pairs[int(rng.random() * len(pairs))].tolist()) if len(pairs) else None

    def deltas(self, problem: QAP, solution: Assignment) -> tuple[Items, Floats]:
        return problem._pairs, swaps.swap_deltas(*_state(problem, solution), problem._pairs)

    def sweep(self, problem: QAP, solution: Assignment, run: Run) -> float:
        before = solution.cost
        while True:
            delta, settled = swaps.descend(*_state(problem, solution), _stride(problem))
            solution.cost += delta
            if settled or run.done():
                return solution.cost - before

    def anneal(
        self,
        problem: QAP,
        solution: Assignment,
        temperature: float,
        steps: int,
        rng: np.random.Generator,
    ) -> float:
        delta = swaps.anneal(*_state(problem, solution), float(temperature), steps, stream(rng))
        solution.cost += delta
        return delta

    def tabu(
        self, problem: QAP, solution: Assignment, steps: int, tenure: tuple[int, int], run: Run
    ) -> float:
        if problem.size < 2:
            return 0.0
        best = solution.locations.copy()
        state = *_state(problem, solution), np.zeros(solution.prices.shape, np.int64), best
        rules = steps, tenure, stream(run.rng)
        at, offered = (0, 0, 0.0, 0.0), 0.0
        while True:
            step, best_step, _, delta = at = tabu.advance(
                *state, at, at[0] + _stride(problem), *rules
            )
            if step - best_step >= steps or run.done():
                break
            if delta < offered and solution.cost + delta < run.objective:
                run.offer(_moved_to(problem, problem.copy(solution), best, solution.cost + delta))
                offered = delta
        _moved_to(problem, solution, best, solution.cost + delta)
        return delta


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


def _stride(problem: QAP) -> int:
    """How many swaps make one kernel call of a few milliseconds."""
    return 1 + _PRICES_PER_CALL // (100 + problem.size**2)


def _moved_to(problem: QAP, solution: Assignment, locations: Integers, cost: float) -> Assignment:
    swaps.rearrange(*_state(problem, solution), locations)
    solution.cost = cost
    return solution
