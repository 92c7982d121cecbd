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
    link_flow: NDArray[np.float64]  # What a link's fixed cost is spread over.
    site_flow: NDArray[np.float64]


@attrs.frozen
class LinkSelection(Construction):
    """Route all demands, choose one of the busy links, and again until all busy links are chosen.

    The second construction of Mysłek (2002). A chosen link costs its unit cost. Any other adds its
    fixed cost spread over the flow that it last carried, or at first over all that it could
    carry; sites are priced alike. A candidate's score is minus its flow.
    """

    def start(self, network: Network, rng: np.random.Generator) -> _Selection:
        most, count = most_flow(network, network.pair_volume), len(network.ends)
        partial = _Selection(np.zeros(count, bool), np.zeros(count), most[network.ends[:, 0]], most)
        self._reroute(network, partial)
        return partial

    def candidates(
        self, network: Network, partial: _Selection
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        links = np.flatnonzero((partial.flow > 0) & ~partial.chosen)
        return links, -partial.flow[links]

    def add(self, network: Network, partial: _Selection, link: int) -> None:
        partial.chosen[link] = True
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
        link_shares = shares(network.fixed_cost, partial.link_flow)
        site_shares = shares(network.node_cost, partial.site_flow)
        link_shares[partial.chosen] = site_shares[network.ends[partial.chosen]] = 0
        roots = np.arange(network.access_count)
        flow = route(network, network.pair_volume, roots, link_shares, site_shares, pay_once=False)
        assert flow is not None  # A network refuses demands that have no path.
        through = np.bincount(network.ends.ravel(), flow.repeat(2), len(network.ids)) / 2
        partial.flow[:] = flow
        np.copyto(partial.link_flow, flow, where=flow > 0)
        np.copyto(partial.site_flow, through, where=through > 0)
