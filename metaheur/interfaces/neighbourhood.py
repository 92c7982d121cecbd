from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from metaheur.interfaces.construction import Items
from metaheur.interfaces.part import Part, offers, optional
from metaheur.interfaces.problem import sense
from metaheur.numbers import change, tolerance

if TYPE_CHECKING:
    from metaheur.engine.run import Run

_PLAIN = ("moves", "apply", "delta")


class Neighbourhood(Part, ABC):
    """The small changes that a search may make to a solution. A move is any value but None.

    `moves` and `apply` are enough. Each further method makes some search faster, and the law kit
    checks that it agrees with those two. Searches use a fast tier only where a class defines it;
    called directly, `deltas`, `sweep` and `anneal` do their work through the plain methods.
    """

    @abstractmethod
    def moves(self, problem: Any, solution: Any, /) -> Iterable[Any]:
        """All moves from `solution`. An infeasible one is left out, or has the worst delta."""

    @abstractmethod
    def apply(self, problem: Any, solution: Any, move: Any, /) -> None:
        """Make the move, in place."""

    def delta(self, problem: Any, solution: Any, move: Any, /) -> float:
        """The objective after the move minus that before. The default tries it on a copy.

        For an infeasible move it is `inf`, or `-inf` if the problem maximises. If the problem has
        a `violation`, it is the change of the objective alone.
        """
        trial = problem.copy(solution)
        self.apply(problem, trial, move)
        if not offers(problem, "violation") and not problem.feasible(trial):
            return sense(problem) * math.inf
        return change(problem.cached_objective(solution), problem.cached_objective(trial))

    def violation_delta(self, problem: Any, solution: Any, move: Any, /) -> float:
        """The problem's `violation` after the move minus that before. The default uses a copy."""
        trial = problem.copy(solution)
        self.apply(problem, trial, move)
        return change(problem.violation(solution), problem.violation(trial))

    def sample(self, problem: Any, solution: Any, rng: np.random.Generator, /) -> Any | None:
        """A random move, or None if this draw found none. The default is uniform over `moves`."""
        moves = self.moves(problem, solution)
        listed = moves if isinstance(moves, Sequence | np.ndarray) else list(moves)
        return listed[int(rng.integers(len(listed)))] if len(listed) else None

    def touches(self, problem: Any, solution: Any, move: Any, /) -> Iterable[Hashable]:
        """What the move changes, which tabu search then leaves alone. By default, the move."""
        return (tuple(move) if isinstance(move, list | np.ndarray) else move,)

    @optional(*_PLAIN)
    def deltas(self, problem: Any, solution: Any, /) -> tuple[Items, NDArray[np.float64]]:
        """Fast tier: all moves, in the order of `moves`, and their deltas."""
        moves = list(self.moves(problem, solution))
        return moves, np.array([self.delta(problem, solution, move) for move in moves], float)

    @optional(*_PLAIN)
    def sweep(self, problem: Any, solution: Any, run: Run, /) -> float:
        """Fast tier: make improving moves, in place, until none is left; return the total delta.

        A sweep that can take long asks `run.done()` between kernel calls, and stops if it is.
        """
        total, size = 0.0, abs(float(problem.cached_objective(solution)))
        while not run.done():
            moves, deltas = self.deltas(problem, solution)
            run.count(len(moves))
            costs = sense(problem) * np.asarray(deltas, float)
            if not len(moves) or not costs.min() < -tolerance(size + abs(total)):
                break
            self.apply(problem, solution, moves[index := int(costs.argmin())])
            total += float(deltas[index])
        return total

    @optional(*_PLAIN, "sample")
    def anneal(
        self,
        problem: Any,
        solution: Any,
        temperature: float,
        steps: int,
        rng: np.random.Generator,
        /,
    ) -> float:
        """Fast tier: try `steps` moves by the Metropolis rule, in place; return the total delta."""
        total = 0.0
        for allowed in temperature * rng.standard_exponential(steps):
            if (move := self.sample(problem, solution, rng)) is not None:
                delta = float(self.delta(problem, solution, move))
                if sense(problem) * delta < allowed:
                    self.apply(problem, solution, move)
                    total += delta
        return total

    @optional(*_PLAIN, "touches")
    def tabu(
        self, problem: Any, solution: Any, steps: int, tenure: tuple[int, int], run: Run, /
    ) -> float:
        """Fast tier: a tabu walk, until `steps` in a row bring no new best or `run.done()`.

        Tenures are drawn from the inclusive range `tenure`. It leaves `solution` at the best
        point of the walk, and returns the total delta.
        """
        raise NotImplementedError
