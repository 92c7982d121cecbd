"""The link moves of Mysłek (2002). A move is a link's number."""

from __future__ import annotations

import attrs

from metaheur_tnllp.kernels.switching import OFF, ON, offer_link, switch_link
from metaheur_tnllp.neighbourhoods.compiled import Compiled
from metaheur_tnllp.network import Network


class _Links(Compiled):
    __slots__ = ()
    _kernels = (offer_link, switch_link)

    def _units(self, problem: Network) -> int:
        return len(problem.ends)


@attrs.frozen
class LinkOff(_Links):
    """Remove a link and reroute its demands; links left idle go too (Mysłek, 2002)."""

    _setting = float(OFF)


@attrs.frozen
class LinkOn(_Links):
    """Add a link among installed nodes and reroute; links left idle go (Mysłek, 2002).

    If the link shortens no demand's path, nothing changes.
    """

    _setting = float(ON)


@attrs.frozen
class LinkSwitch(_Links):
    """The moves of `link-off` and `link-on` together (Mysłek, 2002)."""

    _setting = float(OFF | ON)
