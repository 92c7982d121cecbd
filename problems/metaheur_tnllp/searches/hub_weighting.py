from __future__ import annotations

import attrs
import numpy as np

from metaheur import Run, Search, within
from metaheur.compiled import stream
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.bundle import Flags
from metaheur_tnllp.kernels.weighting import HEAD, HUB, Hubs, walk
from metaheur_tnllp.kernels.workspace import GAIN, padded
from metaheur_tnllp.network import Network


@attrs.frozen(kw_only=True)
class HubWeighting(Search):
    """Swap hubs under weights that grow on the customers who are ill served.

    It is for facility location: one node has all the demands, and no transit link is on offer. Any
    other network is left as it is. It walks with one hub fewer than the best design, and with as
    many, in turn. On covering problems, where each customer has few cheap hubs, this is the row
    weighting of Gao, Yao, Weise and Li (2015).

    Attributes:
        patience: A walk ends after so many swaps for each site without a new best.
    """

    counts = True

    patience: int = attrs.field(default=300, validator=within(1, whole=True))

    def improve(self, network: Network, design: Design, run: Run) -> Design:
        if network.transit_link_count or not len(network.pairs) or network.pairs[:, 0].any():
            return design
        facilities, draws = _Facilities(network, design), stream(run.rng)
        hubs, head = facilities.hubs, facilities.hubs.head[0]
        cost, fewer, failures = network.cached_objective(design), True, 0
        while failures < 2 and not run.done():
            hubs.open[:], hubs.weight[:] = hubs.best, 1
            head["size"] = np.count_nonzero(hubs.best)
            size, failures = max(1, int(head["size"]) - fewer), failures + 1
            head["left"] = patience = self.patience * len(hubs.open)
            while head["left"] and not run.done():
                least = head["least"]
                walk(hubs, size, draws)
                run.count(head["priced"])
                if head["least"] < least:
                    head["least"] *= 1 - 1e3 * GAIN
                    trial = facilities.design(hubs.best)
                    if (value := network.cached_objective(trial)) < cost:
                        design, cost, failures, head["left"] = trial, value, 0, patience
                        run.offer(design)
            fewer = not fewer
        return design


class _Facilities:
    """A hub's cost includes its link to the root, and a customer's all else on its way there."""

    def __init__(self, network: Network, design: Design) -> None:
        access, (nodes, sites) = network.access_count, network.ends.T
        self.network, customers = network, network.pairs[:, 1]
        shape = access, len(network.ids) - access
        links, unit, fixed = np.full(shape, -1), np.zeros(shape), np.full(shape, np.inf)
        at = nodes, sites - access
        links[at], unit[at], fixed[at] = (
            np.arange(len(nodes)),
            network.unit_cost,
            network.fixed_cost,
        )
        (usable,) = (links[0] >= 0).nonzero()
        self.feeds, self.links = links[0, usable], links[customers][:, usable]
        serving = fixed[customers] + (unit[customers] + unit[0]) * network.pair_volume[:, None]
        self.regret = serving[:, usable] - serving[:, usable].min(axis=1, keepdims=True)
        hubs, head = np.zeros(len(usable), HUB), np.zeros(1, HEAD)
        hubs["cost"] = (network.node_cost[access:] + fixed[0])[usable]
        self.alone = self.regret + hubs["cost"]
        ceiling = self.alone.min(axis=1)
        padding = 0, padded(len(customers)) - len(customers)
        head["least"], head["scale"], head["step"] = np.inf, 1 / (ceiling.mean() or 1), 9
        self.hubs = Hubs(
            head=head,
            hubs=hubs,
            open=len(usable),
            best=design.installed[self.feeds],
            regret=np.pad(np.minimum(self.regret.T, ceiling), ((0, 0), padding)).ravel(),
            ceiling=np.pad(ceiling, padding),
            **dict.fromkeys(["first", "second", "weight"], padded(len(customers))),
        )

    def design(self, chosen: Flags) -> Design:
        """Each customer takes its best hub, which is one more where that pays."""
        hub = np.where(chosen, self.regret, self.alone).argmin(axis=1)
        design = self.network.design()
        design.installed[self.links[np.arange(len(hub)), hub]] = True
        design.installed[self.feeds[hub]] = True
        return design
