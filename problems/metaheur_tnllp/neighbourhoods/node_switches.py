"""The node moves of Mysłek (2002). A move is a site's number."""

from __future__ import annotations

import attrs

from metaheur_tnllp.kernels.switching import OFF, ON, offer_node, switch_node
from metaheur_tnllp.neighbourhoods.compiled import BySite


class _Sites(BySite):
    __slots__ = ()
    _kernels = (offer_node, switch_node)


@attrs.frozen
class NodeOff(_Sites):
    """Remove a transit node with all its links and reroute; idle links go (Mysłek, 2002)."""

    _setting = float(OFF)


@attrs.frozen
class NodeOn(_Sites):
    """Install a site with those of its links that pay, and reroute; links left idle go.

    It gets every link to an installed node. Then, dearest first and down to two, each goes that
    saves less than it costs.
    """

    _setting = float(ON)
