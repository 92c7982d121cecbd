"""Routing over all the links on offer, at prices that include a share of the fixed costs."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import kernel

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Graph(NamedTuple):
    first_arc: Ints  # By node: where its arcs to sites begin.
    head: Ints
    link: Ints
    first_pair: Ints  # By node: where its pairs begin.
    pair: Ints
    partner: Ints


@kernel
def split_paths(starts: Ints, links: NDArray[np.int32], closed: Flags) -> tuple[Flags, Flags]:
    """Which pairs' paths cross a `closed` link, and which links the other paths use."""
    crossing, kept = np.zeros(len(starts) - 1, np.bool_), np.zeros(len(closed), np.bool_)
    for pair in range(len(crossing)):
        for at in range(starts[pair], starts[pair + 1]):
            crossing[pair] |= closed[links[at]]
        if not crossing[pair]:
            for at in range(starts[pair], starts[pair + 1]):
                kept[links[at]] = True
    return crossing, kept


@kernel
def route_at_prices(
    graph: Graph, roots: Ints, waiting: Floats, price: Floats, toll: Floats, once_used: Floats
) -> Floats:
    """The flow on each link when each pair's `waiting` volume takes its cheapest path.

    A path pays each link's `price` and each site's `toll`. The `roots` route their pairs in turn.
    If `once_used` is not empty, later roots pay it for the links that earlier ones took, and no
    toll for their sites. A volume that finds no path stays in `waiting`; the others become 0.
    """
    size, flow = len(toll), np.zeros(len(price))
    label, load = np.empty(size), np.zeros(size)
    via, parent = np.empty(size, np.int64), np.empty(size, np.int64)
    settled = np.empty(size, np.int64)
    for root in roots:
        count = -1
        for at in range(graph.first_pair[root], graph.first_pair[root + 1]):
            pair, partner = graph.pair[at], graph.partner[at]
            if not waiting[pair]:
                continue
            if count < 0:
                count = _grow_tree(graph, root, price, toll, label, via, parent, settled)
            least, last = np.inf, -1
            for arc in range(graph.first_arc[partner], graph.first_arc[partner + 1]):
                if label[graph.head[arc]] + price[graph.link[arc]] < least:
                    least, last = label[graph.head[arc]] + price[graph.link[arc]], arc
            if last >= 0:
                flow[graph.link[last]] += waiting[pair]
                load[graph.head[last]] += waiting[pair]
                waiting[pair] = 0.0
                if len(once_used):
                    price[graph.link[last]] = once_used[graph.link[last]]
        for place in range(count - 1, 0, -1):
            site = settled[place]
            if load[site]:
                flow[via[site]] += load[site]
                load[parent[site]] += load[site]
                load[site] = 0.0
                if len(once_used):
                    price[via[site]], toll[site] = once_used[via[site]], 0.0
    return flow


@kernel
def _grow_tree(
    graph: Graph,
    root: int,
    price: Floats,
    toll: Floats,
    label: Floats,
    via: Ints,
    parent: Ints,
    settled: Ints,
) -> int:
    """Dijkstra's method; return how many nodes it has put in `settled`, the root first."""
    label.fill(np.inf)
    label[root], heap, count = 0.0, [(0.0, root)], 0
    while heap:
        length, node = heapq.heappop(heap)
        if length > label[node]:
            continue
        settled[count] = node
        count += 1
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            site = graph.head[arc]
            onward = length + price[graph.link[arc]] + toll[site]
            if onward < label[site]:
                label[site], via[site], parent[site] = onward, graph.link[arc], node
                heapq.heappush(heap, (onward, site))
    return count
