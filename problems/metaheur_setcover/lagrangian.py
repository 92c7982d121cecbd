from __future__ import annotations

from collections.abc import Iterator

import attrs

from metaheur import Bound, Run
from metaheur_setcover import pricing
from metaheur_setcover.problem import SetCover


@attrs.frozen
class Lagrangian(Bound):
    """The Lagrangian bound (Beasley, 1990), which comes near that of the linear relaxation.

    It shares its prices with the `lagrangian` score of `add-columns`, and is free beside it.

    >>> problem = SetCover([3, 1, 1], [[0, 1], [0, 2]])
    >>> next(Lagrangian().steps(problem, Run(problem)))
    2.0
    """

    def steps(self, problem: SetCover, run: Run) -> Iterator[float]:
        yield pricing.bound(problem, problem._prices)
