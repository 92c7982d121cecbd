from __future__ import annotations

import attrs

from metaheur import within
from metaheur_tnllp.kernels.rehoming import exchange
from metaheur_tnllp.kernels.swapping import offer_swaps, swap_link
from metaheur_tnllp.neighbourhoods.compiled import Compiled
from metaheur_tnllp.network import Network


@attrs.frozen(kw_only=True)
class LinkSwap(Compiled):
    """Add a transit link among the installed sites, drop one, or swap one for a link at its end.

    A move is the link to drop and the link to add; -1 stands for none.

    Attributes:
        nearest: How many links at each end, those of least fixed cost, may take a link's place.
    """

    nearest: int = attrs.field(default=4, validator=within(0, whole=True))

    _kernels = (offer_swaps, exchange, swap_link)
    _paired = True

    @property
    def _setting(self) -> float:
        return float(self.nearest)

    def _units(self, problem: Network) -> int:
        return 2 * problem.transit_link_count
