from __future__ import annotations

import attrs

from metaheur_tnllp.kernels.rehoming import exchange, offer_rehomings, rehome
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
