from __future__ import annotations

import attrs

from metaheur import within
from metaheur_tnllp.kernels.siting import offer_openings, open_node
from metaheur_tnllp.neighbourhoods.compiled import BySite


@attrs.frozen(kw_only=True)
class NodeOpen(BySite):
    """Open a site, tied to a nearby transit node or set in the middle of one of its links.

    Access nodes then link to it where that pays. A site that can reach no transit node is tied
    to the access node with most partners. A move is the site and the link to add or to split.

    Attributes:
        nearest: How many transit nodes count as near, by the fixed cost of the link to them.
    """

    nearest: int = attrs.field(default=2, validator=within(1, whole=True))

    _kernels = (offer_openings, open_node)
    _paired = True

    @property
    def _setting(self) -> float:
        return float(self.nearest)
