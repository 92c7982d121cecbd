from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Items
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.rehoming import exchange, offer_rehomings, price_rehomings, rehome
from metaheur_tnllp.neighbourhoods.compiled import Compiled
from metaheur_tnllp.network import Network


@attrs.frozen
class Rehome(Compiled):
    """Add, drop or swap one of an access node's links, among the installed sites.

    A move is the link to drop and the link to add; -1 stands for none.
    """

    _kernels = (offer_rehomings, exchange, rehome)
    _paired = True
    _setting = 0.0

    def _units(self, problem: Network) -> int:
        return problem.access_count

    def deltas(self, problem: Network, solution: Design) -> tuple[Items, NDArray[np.float64]]:
        listed = self._listed(problem, solution)
        moves, deltas = self._as_moves(listed), np.empty(len(listed))
        if not problem.feasible(solution):
            deltas[:] = [self.delta(problem, solution, move) for move in moves]
        elif moves:
            price_rehomings(problem.workspace, listed, deltas)
        return moves, deltas
