from __future__ import annotations

import attrs

from metaheur.compiled import jit
from metaheur_tsp.neighbourhoods.near import NearMoves


@jit
@attrs.frozen
class TwoOpt(NearMoves):
    """Replace two edges by two others, which reverses the path between them (Croes, 1958).

    Attributes:
        neighbours: One new edge joins a city to one on its list of so many.

    >>> from metaheur import Run
    >>> from metaheur_tsp import TSP
    >>> square = TSP([(0, 0), (3, 4), (3, 0), (0, 4)])
    >>> TwoOpt().sweep(square, square.tour([0, 1, 2, 3]), Run(square))
    -4.0
    """

    @property
    def _variants(self) -> tuple[int, int]:
        return 0, 2
