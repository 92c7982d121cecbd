"""What each single failure cuts off."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur_backbone.design import Design
from metaheur_backbone.encoding import sites_of
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance, plain

_MOST_NAMED = 200  # Of the demands in one row; a workbook's cell has a limit.


def cut_off(network: Instance, terms: Terms, design: Design) -> dict[tuple[int, ...], list[int]]:
    """For each site, and each link's two ends, the demands whose every path runs over it.

    Indoor links are taken not to fail, except with their site.
    """
    ends, heads = network.ends.tolist(), network.ends[:, ::-1].ravel().tolist()
    links, sites = defaultdict(list), defaultdict(list)
    for demand, route in enumerate(
        design.routes[:, :, : design.routes[:, :, 0].max(initial=0) + 1].tolist()
    ):
        paths = [path[1 : path[0] + 1] for path in route]
        for link in set.intersection(*({arc >> 1 for arc in path} for path in paths)):
            links[link].append(demand)
        for site in set.intersection(*({heads[arc] for arc in path[:-1]} for path in paths)):
            sites[site].append(demand)
    built = np.flatnonzero((design.load[:, 2] > 0) & ~terms.indoor).tolist()
    lost: dict[tuple[int, ...], list[int]] = {tuple(ends[link]): links[link] for link in built}
    return lost | {(site,): sites[site] for site in sites_of(network, design)}


def side_by_side(
    network: Instance, terms: Terms, design: Design
) -> dict[tuple[int, int], set[int]]:
    """For two links that join the same two cities, the demands with a path on each."""
    if terms.paths != 2:
        return {}
    city = np.arange(len(network.ids))
    city[network.ends[terms.indoor, 1]] = network.ends[terms.indoor, 0]
    ways = defaultdict(list)
    for link in np.flatnonzero((design.load[:, 2] > 0) & ~terms.indoor).tolist():
        ways[frozenset(city[network.ends[link]].tolist())].append(link)

    def users(link: int) -> NDArray[np.bool_]:
        """By demand and path."""
        sizes, arcs = design.routes[:, :, :1], design.routes[:, :, 1:]
        return np.asarray(((arcs >> 1 == link) & (np.arange(arcs.shape[2]) < sizes)).any(axis=2))

    pairs = (pair for links in ways.values() for pair in combinations(links, 2))
    shared = {(a, b): (users(a) & users(b)[:, ::-1]).any(axis=1) for a, b in pairs}
    return {pair: set(np.flatnonzero(both).tolist()) for pair, both in shared.items() if both.any()}


def report(network: Instance, terms: Terms, design: Design) -> list[dict[str, Any]]:
    ids, rows = network.ids, []
    built = network.ends[design.load[:, 2] > 0].tolist()
    for failed, demands in cut_off(network, terms, design).items():
        left = [(a, b) for a, b in built if (a, b) != failed and failed not in ((a,), (b,))]
        pairs = network.demands[demands].tolist()
        reach = _reach(network, left) if pairs else []
        volume = float(network.volume[demands].sum())
        names = [f"{ids[a]} > {ids[b]}" for a, b in pairs[:_MOST_NAMED]]
        rows.append(
            {
                "failure": "link" if failed[1:] else "site",
                "name": " - ".join(ids[node] for node in failed),
                "demands_cut": len(demands),
                "volume_cut": plain(volume),
                "share_cut": volume / float(network.volume.sum()),
                "demands_isolated": sum(not reach[a] & reach[b] for a, b in pairs),
                "demands": "; ".join(names + ["..."] * (len(pairs) > len(names))),
            }
        )
    return sorted(rows, key=lambda row: -row["volume_cut"])


def _reach(network: Instance, links: list[tuple[int, int]]) -> list[set[int]]:
    """By access node, the connected groups of sites that it is linked to."""
    from networkx.utils import UnionFind

    groups = UnionFind()
    reach: list[set[int]] = [set() for _ in range(network.access_count)]
    for a, b in links:
        if a >= network.access_count:
            groups.union(a, b)
    for a, b in links:
        if a < network.access_count:
            reach[a].add(groups[b])
    return reach
