"""A design as a graph, for the plain moves."""

from __future__ import annotations

import networkx as nx
import numpy as np

from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.workspace import FAR, GAIN
from metaheur_tnllp.network import Network


class Graph:
    """A view: `switch` changes the design. Nodes and links are their numbers."""

    def __init__(self, network: Network, design: Design) -> None:
        self.network, self.installed = network, design.installed
        self.access = range(network.access_count)
        self.sites = range(network.access_count, len(network.ids))
        self.transit = range(len(network.ends) - network.transit_link_count, len(network.ends))

    def offered(self, node: int) -> dict[int, int]:
        """The links on offer at a node, by their other end: to sites first, and cheap first."""
        network = self.network
        links = np.flatnonzero((network.ends == node).any(axis=1)).tolist()
        links.sort(key=lambda link: (network.fixed_cost[link], network.unit_cost[link]))
        others = {int(network.ends[link].sum()) - node: link for link in links}
        return dict(sorted(others.items(), key=lambda item: item[0] in self.access))

    def held(self, node: int) -> dict[int, int]:
        """The installed links at a node, by their other end, highest first."""
        offered = sorted(self.offered(node).items(), reverse=True)
        return {other: link for other, link in offered if self.installed[link]}

    def near(self, node: int) -> dict[int, int]:
        """The links that could join a node to one more installed site."""
        return {
            other: link
            for other, link in self.offered(node).items()
            if other in self.sites and self.held(other) and not self.installed[link]
        }

    def switch(self, *links: int) -> None:
        """Install each link that is absent, and remove each that is not; -1 stands for none."""
        for link in links:
            if link >= 0:
                self.installed[link] = not self.installed[link]

    def rehomings(self, access: int) -> list[tuple[int, int]]:
        """The link to drop and the link to add, for each change to an access node's links."""
        held = list(self.held(access).values())
        drops = held if len(held) > 1 or access not in self.network.pairs else []
        adds = [link for _, link in sorted(self.near(access).items())]
        return [(drop, -1) for drop in drops] + [(d, add) for add in adds for d in [-1, *held]]

    def rehome(self, access: int, site: int | None = None) -> None:
        """Make the node's best change if that gains; with a `site`, its best change to there."""
        least, chosen = self._outlay(access) * (1 - GAIN), (-1, -1)
        for drop, add in self.rehomings(access):
            if site is None or (add >= 0 and self.network.ends[add, 1] == site):
                self.switch(drop, add)
                if (cost := self._outlay(access)) < least:
                    least, chosen = cost, (drop, add)
                self.switch(drop, add)
        self.switch(*chosen)

    def _outlay(self, access: int) -> float:
        """What an access node's links can change. A partner out of reach is very far."""
        network, graph = self.network, nx.DiGraph()
        graph.add_node(access)
        for link in np.flatnonzero(self.installed):
            a, b = network.ends[link].tolist()
            graph.add_edge(b, a, weight=network.unit_cost[link])
            if a == access or a in self.sites:
                graph.add_edge(a, b, weight=network.unit_cost[link])
        distance = nx.single_source_dijkstra_path_length(graph, access)
        own = (network.pairs == access).any(axis=1)
        lengths = [distance.get(other, FAR) for other in network.pairs[own].sum(axis=1) - access]
        links = network.fixed_cost[list(self.held(access).values())].sum()
        sites = network.node_cost[list(graph)].sum()
        return float(links + sites + network.pair_volume[own] @ lengths)
