from __future__ import annotations

import attrs

from metaheur import within
from metaheur_tnllp.kernels.siting import move_node, offer_moves
from metaheur_tnllp.neighbourhoods.compiled import BySite


@attrs.frozen(kw_only=True)
class NodeMove(BySite):
    """Move a transit node's links to a nearby site; if that is installed, the two merge.

    The access nodes that moved then rehome, and others follow to the new site, where that pays.
    A move is the two sites' numbers.

    Attributes:
        nearest: How many sites count as near, by the fixed cost of the link to them. From a site
            that has no transit link on offer, as in facility location, all do.
    """

    nearest: int = attrs.field(default=5, validator=within(1, 10**6, whole=True))

    _kernels = (offer_moves, move_node)
    _paired = True

    @property
    def _setting(self) -> float:
        return float(self.nearest)
