from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from metaheur.interfaces.part import Part

if TYPE_CHECKING:
    from metaheur.engine.run import Run


class Search(Part, ABC):
    """Improves one solution: descent, annealing, tabu search. Searches nest."""

    counts: ClassVar[bool] = False
    """Set it beside an `improve` that calls `run.count`. Any other has its evaluations counted."""

    @abstractmethod
    def improve(self, problem: Any, solution: Any, run: Run, /) -> Any:
        """Return a solution no worse than `solution`, which may be changed on the way.

        Draw from `run.rng`, and return soon after `run.done()`. A long search passes each new
        best to `run.offer`, so that targets, histories and interruptions see it. If the problem has
        a `violation`, values include a penalty that moves, so a sum of deltas drifts.
        """
