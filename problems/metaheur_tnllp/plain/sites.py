"""The moves that begin with a site."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from metaheur import Neighbourhood
from metaheur_tnllp.design import Design
from metaheur_tnllp.network import Network
from metaheur_tnllp.plain.graph import Graph


@attrs.frozen
class NodeOff(Neighbourhood):
    """Remove a transit node with all its links; idle links go."""

    def moves(self, network: Network, design: Design) -> list[int]:
        return [int(site) for site in network.sites(design)]

    def apply(self, network: Network, design: Design, site: int) -> None:
        design.installed[(network.ends == site).any(axis=1)] = False
        network.tidy(design)


@attrs.frozen
class NodeOn(Neighbourhood):
    """Install a site with those of its links that pay; idle links go."""

    def moves(self, network: Network, design: Design) -> list[int]:
        graph = Graph(network, design)
        return [site for site in graph.sites if not graph.held(site)]

    def apply(self, network: Network, design: Design, site: int) -> None:
        graph = Graph(network, design)
        links = [link for other, link in graph.offered(site).items() if graph.held(other)]
        graph.switch(*links)
        for link in reversed(links):
            if len(graph.held(site)) > 2:
                before = network.objective(design)
                graph.switch(link)
                if network.objective(design) > before:
                    graph.switch(link)
        network.tidy(design)


@attrs.frozen(kw_only=True)
class NodeMove(Neighbourhood):
    """Move a transit node's links to a nearby site; access nodes rehome where that pays."""

    nearest: int = 5

    def moves(self, network: Network, design: Design) -> Iterator[tuple[int, int]]:
        graph = Graph(network, design)
        for site in filter(graph.held, graph.sites):
            near = [other for other in graph.offered(site) if other in graph.sites][: self.nearest]
            yield from ((site, to) for to in near or graph.sites if to != site)

    def apply(self, network: Network, design: Design, move: tuple[int, int]) -> None:
        _move(Graph(network, design), *move)


@attrs.frozen(kw_only=True)
class NodeOpen(Neighbourhood):
    """Open a site, tied to a nearby transit node or set in the middle of one of its links."""

    nearest: int = 2

    def moves(self, network: Network, design: Design) -> list[tuple[int, int]]:
        graph = Graph(network, design)
        closed = [site for site in graph.sites if not graph.held(site)]
        return [(site, link) for site in closed for link in _openings(graph, site, self.nearest)]

    def apply(self, network: Network, design: Design, move: tuple[int, int]) -> None:
        _open(Graph(network, design), *move)


@attrs.frozen
class HubSwitch(Neighbourhood):
    """Open or close a site that has no transit link on offer, and rehome the access nodes."""

    def moves(self, network: Network, design: Design) -> list[int]:
        graph = Graph(network, design)
        offers = {site: graph.offered(site) for site in graph.sites}
        return [site for site, others in offers.items() if others and max(others) in graph.access]

    def apply(self, network: Network, design: Design, site: int) -> None:
        graph = Graph(network, design)
        if graph.held(site):
            _move(graph, site, site)
        else:
            _open(graph, site, _openings(graph, site, 0)[0])


def _move(graph: Graph, site: int, to: int) -> None:
    held, offered = graph.held(site), graph.offered(to) if to != site else {}
    graph.switch(*held.values())
    graph.installed[[offered[other] for other in held if other in offered]] = True
    for other in held:
        if other in graph.access:
            graph.rehome(other)
    _attract(graph, to)


def _openings(graph: Graph, site: int, nearest: int) -> list[int]:
    """Links of the site's own to add, and installed ones to split."""
    offered, links, anchors = graph.offered(site), [], []
    for anchor, link in [*graph.near(site).items()][:nearest]:
        anchors.append(anchor)
        links.append(link)
        for other, split in graph.held(anchor).items():
            if other in graph.sites and other in offered and other not in anchors:
                links.append(split)
    return links or [offered[access] for access in graph.access if access in offered][:1]


def _open(graph: Graph, site: int, link: int) -> None:
    if graph.installed[link]:
        graph.switch(*(graph.offered(site)[end] for end in graph.network.ends[link].tolist()))
    graph.switch(link)
    _attract(graph, site)


def _attract(graph: Graph, site: int) -> None:
    for other in graph.offered(site):
        if other in graph.access:
            graph.rehome(other, site)
