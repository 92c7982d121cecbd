"""The moves that begin with a link."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import networkx as nx

from metaheur import Neighbourhood
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.workspace import GAIN
from metaheur_tnllp.network import Network
from metaheur_tnllp.plain.graph import Graph


@attrs.frozen
class LinkSwitch(Neighbourhood):
    """Remove a link, or add one among installed nodes if it shortens a path; idle links go."""

    def moves(self, network: Network, design: Design) -> list[int]:
        usable = {*range(network.access_count), *network.sites(design).tolist()}
        return [link for link, ends in enumerate(network.ends.tolist()) if usable.issuperset(ends)]

    def apply(self, network: Network, design: Design, link: int) -> None:
        before = network.costs(design)["capacity"]
        design.installed[link] = adding = not design.installed[link]
        if adding and network.costs(design)["capacity"] >= before * (1 - GAIN):
            design.installed[link] = False
        else:
            network.tidy(design)


@attrs.frozen
class LinkOff(LinkSwitch):
    """Remove a link; idle links go."""

    def moves(self, network: Network, design: Design) -> list[int]:
        return [link for link in super().moves(network, design) if design.installed[link]]


@attrs.frozen
class LinkOn(LinkSwitch):
    """Add a link among installed nodes if it shortens a path; idle links go."""

    def moves(self, network: Network, design: Design) -> list[int]:
        return [link for link in super().moves(network, design) if not design.installed[link]]


class _Exchange(Neighbourhood):
    def apply(self, network: Network, design: Design, move: tuple[int, int]) -> None:
        Graph(network, design).switch(*move)


@attrs.frozen
class Rehome(_Exchange):
    """Add, drop or swap one of an access node's links, among the installed sites."""

    def moves(self, network: Network, design: Design) -> list[tuple[int, int]]:
        graph = Graph(network, design)
        return [move for access in graph.access for move in graph.rehomings(access)]


@attrs.frozen(kw_only=True)
class LinkSwap(_Exchange):
    """Add a transit link among the installed sites, drop one, or swap one for a link at its end."""

    nearest: int = 4

    def moves(self, network: Network, design: Design) -> Iterator[tuple[int, int]]:
        graph = Graph(network, design)
        for link in graph.transit:
            ends = network.ends[link].tolist()
            if design.installed[link]:
                yield link, -1
                for end in ends:
                    yield from ((link, add) for add in [*graph.near(end).values()][: self.nearest])
            elif all(map(graph.held, ends)):
                yield -1, link


@attrs.frozen(kw_only=True)
class PathReplace(Neighbourhood):
    """Replace a path between two branching sites by the cheapest other way for its flow."""

    stretch: float = 1.0

    def moves(self, network: Network, design: Design) -> Iterator[int]:
        graph = Graph(network, design)
        for link in graph.transit:
            if design.installed[link]:
                path, _, ends = _key_path(graph, link)
                if ends and link == min(path):
                    yield link

    def apply(self, network: Network, design: Design, first: int) -> None:
        graph, flows = Graph(network, design), network.capacities(design)
        path, inner, (start, end) = _key_path(graph, first)
        old = (network.fixed_cost + flows * network.unit_cost)[path].sum()
        old += network.node_cost[inner].sum()
        ways = nx.DiGraph()
        ways.add_nodes_from(graph.sites)
        for link in set(graph.transit) - set(path):
            for tail, head in network.ends[link].tolist(), network.ends[link, ::-1].tolist():
                price = flows[first] * network.unit_cost[link]
                if not design.installed[link]:
                    closed = head in inner or not graph.held(head)
                    price += network.fixed_cost[link] + closed * network.node_cost[head]
                ways.add_edge(tail, head, weight=price, link=link)
        prices, routes = nx.single_source_dijkstra(ways, start)
        if start != end and end in prices and prices[end] < old * self.stretch * (1 - GAIN):
            design.installed[path] = False
            for hop in nx.utils.pairwise(routes[end]):
                design.installed[ways.edges[hop]["link"]] = True


def _key_path(graph: Graph, first: int) -> tuple[list[int], list[int], list[int]]:
    """The links, the inner sites and the two ends of a link's path. A bare ring has no ends."""
    path, inner, ends = [first], [], []
    for site in graph.network.ends[first].tolist():
        while len(held := graph.held(site)) == 2 and min(held) in graph.sites:
            inner.append(site)
            onward = [(other, link) for other, link in held.items() if link not in path]
            if not onward:
                break
            ((site, link),) = onward
            path.append(link)
        else:
            ends.append(site)
    return path, inner, ends
