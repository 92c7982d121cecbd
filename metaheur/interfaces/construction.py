from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur.interfaces.part import Part, optional
from metaheur.interfaces.problem import sense

if TYPE_CHECKING:
    from metaheur.engine.run import Run
    from metaheur.interfaces.rcl import Rule

Items: TypeAlias = Sequence[Any] | NDArray[Any]
"""Elements or moves: a list, a range or an array."""


class Construction(Part, ABC):
    """Builds a solution one element at a time, while an RCL chooses among the candidates.

    With `reopen`, `placed` and `remove` it also gives its problem simulated allocation and
    ruin-and-recreate.
    """

    @abstractmethod
    def start(self, problem: Any, rng: np.random.Generator, /) -> Any:
        """A new, empty partial solution, of any type."""

    @abstractmethod
    def candidates(self, problem: Any, partial: Any, /) -> tuple[Items, ArrayLike]:
        """The elements that may be added, and a score for each; no elements when done.

        Scores are in the problem's sense: lower is better, unless the problem maximises.
        """

    @abstractmethod
    def add(self, problem: Any, partial: Any, element: Any, /) -> None:
        """Add one of the candidates, in place."""

    def finish(self, problem: Any, partial: Any, /) -> Any:
        """The solution that a complete partial stands for. It may use the partial up."""
        return partial

    @optional("start", "candidates", "add")
    def fill(self, problem: Any, partial: Any, rule: Rule, run: Run, /) -> None:
        """Fast tier: add elements until none is left, choosing as `rule` says.

        It may give up once `run.solved and run.done()`; the partial is then thrown away. Searches
        use it only where a class defines it.
        """
        while len((offer := self.candidates(problem, partial))[0]):
            costs = sense(problem) * np.asarray(offer[1], float)
            order = costs.argsort(kind="stable")
            finite = costs[np.isfinite(costs)]
            if rule.alpha < 1 and len(finite):
                order = order[costs[order] <= finite.min() + rule.alpha * np.ptp(finite)]
            order = order[: rule.size or None]
            weights = np.arange(1.0, len(order) + 1) ** -rule.bias
            self.add(problem, partial, offer[0][run.rng.choice(order, p=weights / weights.sum())])

    @optional()
    def reopen(self, problem: Any, solution: Any, /) -> Any:
        """A complete partial for `solution`, sharing nothing changeable with it."""
        raise NotImplementedError

    @optional()
    def placed(self, problem: Any, partial: Any, /) -> Items:
        """The elements that may be taken out."""
        raise NotImplementedError

    @optional()
    def remove(self, problem: Any, partial: Any, elements: Items, /) -> None:
        """Take some distinct placed elements out, in place."""
        raise NotImplementedError

    def related(self, problem: Any, partial: Any, rng: np.random.Generator, /) -> Items:
        """Placed elements that are worth taking out together. By default, a random tenth."""
        placed = self.placed(problem, partial)
        size = min(len(placed), max(2, len(placed) // 10))
        return [placed[i] for i in rng.permutation(len(placed))[:size]]
