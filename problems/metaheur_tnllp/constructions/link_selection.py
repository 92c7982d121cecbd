from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Construction, Rule, Run
from metaheur.compiled import select, stream
from metaheur_tnllp.design import Design
from metaheur_tnllp.network import Network
from metaheur_tnllp.spreading import most_flow, route, shares


class _Selection(NamedTuple):
    chosen: NDArray[np.bool_]
    flow: NDArray[np.float64]  # By link, in the present routing.
    link_shares: NDArray[np.float64]
    site_shares: NDArray[np.float64]


@attrs.frozen
class LinkSelection(Construction):
    """Route all demands, choose one of the busy links, and again until all busy links are chosen.

    The second construction of Mysłek (2002). A chosen link costs its unit cost. Any other adds its
    fixed cost spread over all the flow that it could carry; sites are priced alike. A candidate's
    score is minus its flow. The designs are dense, and leave much for a search to take out.
    """

    def start(self, network: Network, rng: np.random.Generator) -> _Selection:
        most, count = most_flow(network, network.pair_volume), len(network.ends)
        partial = _Selection(np.zeros(count, bool), np.zeros(count), *shares(network, most))
        self._reroute(network, partial)
        return partial

    def candidates(
        self, network: Network, partial: _Selection
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        links = np.flatnonzero((partial.flow > 0) & ~partial.chosen)
        return links, -partial.flow[links]

    def add(self, network: Network, partial: _Selection, link: int) -> None:
        partial.chosen[link] = True
        partial.link_shares[link] = partial.site_shares[network.ends[link]] = 0
        self._reroute(network, partial)

    def fill(self, network: Network, partial: _Selection, rule: Rule, run: Run) -> None:
        """When the time is up it takes all busy links at once, as each step routes everything."""
        draws = stream(run.rng)
        while True:
            links, scores = self.candidates(network, partial)
            if not len(links) or run.done():
                partial.chosen[links] = True
                return
            self.add(network, partial, links[select(rule, scores, draws)])

    def finish(self, network: Network, partial: _Selection) -> Design:
        design = Design(partial.chosen)
        network.tidy(design)
        return design

    def _reroute(self, network: Network, partial: _Selection) -> None:
        prices = partial.link_shares, partial.site_shares
        roots = np.arange(network.access_count)
        partial.flow[:] = route(network, network.pair_volume, roots, *prices, pay_once=False)
