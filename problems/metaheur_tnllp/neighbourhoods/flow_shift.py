from __future__ import annotations

import attrs
import numpy as np

from metaheur import Neighbourhood
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.spreading import split_paths
from metaheur_tnllp.network import Network
from metaheur_tnllp.spreading import most_flow, route, shares


@attrs.frozen
class FlowShift(Neighbourhood):
    """Move all the flow of a link or a site to other paths, installing what those need.

    Links and sites that carry other flow are paid for. Any other is priced with its fixed cost
    spread over the shifted flow that could use it. The access nodes route their share in turn,
    the largest first, and what one installs is paid for when the next comes. Idle links go.

    A move is `("link", number)` or `("site", number)`. This reconstructs the move of the
    heuristic H4B, which Mysłek (2002) names as a baseline.
    """

    def moves(self, network: Network, design: Design) -> list[tuple[str, int]]:
        links, sites = np.flatnonzero(design.installed), network.sites(design)
        return [("link", link) for link in links.tolist()] + [("site", s) for s in sites.tolist()]

    def apply(self, network: Network, design: Design, move: tuple[str, int]) -> None:
        kind, number = move
        if kind == "link":
            closed = np.arange(len(network.ends)) == number
        else:
            closed = (network.ends[:, 0] == number) | (network.ends[:, 1] == number)
        shifted, kept = np.zeros(len(network.pairs), np.bool_), np.zeros_like(closed)
        split_paths(*network.paths(design), closed, shifted, kept)

        volume = network.pair_volume * shifted
        most = most_flow(network, volume)
        link_shares, site_shares = shares(network, most)
        link_shares[kept] = site_shares[network.ends[kept]] = 0
        link_shares[closed] = np.inf
        roots = np.argsort(-most[: network.access_count], kind="stable")
        flow = route(network, volume, roots, link_shares, site_shares, pay_once=True)
        design.installed[:] = kept | (flow > 0)  # A demand left without a path makes it infeasible.
        network.tidy(design)
