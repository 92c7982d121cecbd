from __future__ import annotations

import attrs

from metaheur import within
from metaheur_tnllp.kernels.replacing import offer_path, replace_path
from metaheur_tnllp.neighbourhoods.compiled import Compiled
from metaheur_tnllp.network import Network


@attrs.frozen(kw_only=True)
class PathReplace(Compiled):
    """Replace a path between two branching sites by the cheapest other way for its flow.

    The new way may use installed links, which are paid for. On a Steiner tree this is the key-path
    exchange of Verhoeven, Severens and Aarts (1996). A move is the path's lowest link.

    Attributes:
        stretch: Nothing changes unless the new way costs less than this times the old. Keep it at
            1 for a descent; raise it for a kick.
    """

    stretch: float = attrs.field(default=1.0, validator=within(1))

    _kernels = (offer_path, replace_path)

    @property
    def _setting(self) -> float:
        return float(self.stretch)

    def _units(self, problem: Network) -> int:
        return problem.transit_link_count
