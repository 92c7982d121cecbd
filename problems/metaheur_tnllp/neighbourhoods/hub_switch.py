from __future__ import annotations

import attrs

from metaheur_tnllp.kernels.siting import offer_hub, switch_hub
from metaheur_tnllp.neighbourhoods.compiled import BySite


@attrs.frozen
class HubSwitch(BySite):
    """Open or close a site that has no transit link on offer, and rehome the access nodes.

    These are the add and drop moves of facility location (Kuehn and Hamburger, 1963). On other
    networks there are none. A move is a site's number.
    """

    _kernels = (offer_hub, switch_hub)
    _setting = 0.0
