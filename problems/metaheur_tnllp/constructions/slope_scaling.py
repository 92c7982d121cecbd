from __future__ import annotations

import attrs
import numpy as np

from metaheur import Construction, within
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.bundle import Floats
from metaheur_tnllp.network import Network
from metaheur_tnllp.spreading import most_flow, route, shares


@attrs.define
class _Scaling:
    link_shares: Floats
    site_shares: Floats
    flow: Floats  # By link, in the last round.
    made: int = 0
    settled: bool = False


@attrs.frozen(kw_only=True)
class SlopeScaling(Construction):
    """Route all demands, spread each fixed cost over the flow that it got, and route again.

    The dynamic slope scaling of Kim and Pardalos (1999). The first round spreads a cost over all
    the flow that could share it. A link that a round leaves idle is out for good, so the design
    thins quickly. An element is a round's number, and there is never more than one to choose from.

    Attributes:
        rounds: The most that are made. It ends sooner once a round leaves no further link idle.
    """

    rounds: int = attrs.field(default=6, validator=within(1, whole=True))

    def start(self, network: Network, rng: np.random.Generator) -> _Scaling:
        spread = shares(network, most_flow(network, network.pair_volume))
        return _Scaling(*spread, np.zeros(len(network.ends)))

    def candidates(self, network: Network, partial: _Scaling) -> tuple[list[int], list[float]]:
        finished = partial.settled or partial.made == self.rounds
        return ([], []) if finished else ([partial.made], [0.0])

    def add(self, network: Network, partial: _Scaling, element: int) -> None:
        prices = partial.link_shares, partial.site_shares
        roots = np.arange(network.pairs[:, 0].max(initial=-1) + 1)
        flow = route(network, network.pair_volume, roots, *prices, pay_once=False)
        through = np.bincount(network.ends.ravel(), flow.repeat(2), len(network.ids)) / 2
        for share, cost, amount in zip(
            prices, (network.fixed_cost, network.node_cost), (flow, through), strict=True
        ):
            share.fill(np.inf)
            np.divide(cost, amount, out=share, where=amount > 0)
        partial.settled = np.count_nonzero(flow) == np.count_nonzero(partial.flow)
        partial.flow, partial.made = flow, partial.made + 1

    def finish(self, network: Network, partial: _Scaling) -> Design:
        return Design(partial.flow > 0)
