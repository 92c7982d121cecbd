from __future__ import annotations

from collections.abc import Sequence

import attrs

from metaheur import Descent, Neighbourhood, Run, Search, as_tuple, offers, tolerance
from metaheur_backbone.design import Design
from metaheur_backbone.neighbourhoods import Rework
from metaheur_backbone.problem import Backbone


@attrs.frozen
class Sift(Search):
    """A descent that drops a move once its largest demands make a gain unlikely.

    It is several times quicker than `descent`, and may leave a small gain untaken.

    Attributes:
        neighbourhoods: Cheap ones first. One of your own is searched in full.
    """

    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)

    counts = True

    def improve(self, problem: Backbone, solution: Design, run: Run) -> Design:
        count, turn, exhausted = len(self.neighbourhoods), 0, 0
        cost = problem.cached_objective(solution)
        while exhausted < count and not run.done():
            neighbourhood = self.neighbourhoods[turn % count]
            if isinstance(neighbourhood, Rework) and offers(neighbourhood, "sweep"):
                neighbourhood._descend(problem, solution, run, guess=True)
            else:
                solution = Descent([neighbourhood]).improve(problem, solution, run)
            before, cost = cost, problem.cached_objective(solution)
            exhausted, turn = exhausted + 1, turn + 1
            if cost < before - tolerance(before):
                exhausted = 1
                run.offer(solution)
        return solution
