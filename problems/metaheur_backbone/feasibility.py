"""Before the run: a route for every demand, or the reason why there is none."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

import numpy as np

from metaheur import InputError
from metaheur_backbone.kernels.allocating import survey
from metaheur_backbone.kernels.tables import Tables
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance

PATIENCE = 5_000_000  # Steps of one demand's search within limits.
_BATCH = 64


def establish(network: Instance, terms: Terms, tables: Tables) -> None:
    """Set each demand's `floor` and `fallback`; refuse the first demand that has no route."""
    demands, twins = tables.demands, tables.demands["twin"]
    numbers = np.flatnonzero((twins < 0) | (twins > np.arange(len(twins))))
    found, limits = np.zeros(len(numbers)), demands[["max_km", "max_hops"]].copy()
    demands["max_km"] = demands["max_hops"] = np.inf  # Within limits, a route may not be the best.
    survey(tables, numbers, tables.links["rate"].repeat(2), 0, found)
    demands[["max_km", "max_hops"]] = limits
    paired = twins[numbers] >= 0
    demands["floor"][numbers], demands["floor"][twins[numbers[paired]]] = found, found[paired]
    lengths = (terms.km + ~terms.indoor * 1e-6 * (terms.km.max(initial=0) or 1)).repeat(2)
    for start in range(0, len(numbers), _BATCH):
        batch, weights = numbers[start : start + _BATCH], found[start : start + _BATCH]
        if terms.limited:
            survey(tables, batch, lengths, PATIENCE, weights)
        for i in np.flatnonzero((weights < 0) | (weights == np.inf))[:1]:
            source, target = (network.ids[end] for end in network.demands[batch[i]])
            cause = _cause(network, terms, int(batch[i]), undecided=weights[i] < 0)
            raise InputError(f"the demand from {source!r} to {target!r} {cause}")
    if terms.limited:
        tables.fallback[numbers] = tables.draft[numbers]
        for number in numbers[paired]:
            for path, back in zip(
                tables.draft[number], tables.fallback[twins[number]], strict=True
            ):
                back[: path[0] + 1] = path[0], *path[path[0] : 0 : -1] ^ 1


def _cause(network: Instance, terms: Terms, demand: int, undecided: bool) -> str:
    import networkx as nx

    ids, ends = network.ids, network.demands[demand].tolist()
    graph, offered = nx.Graph(), nx.Graph()
    graph.add_nodes_from(ends)
    for link, (a, b) in enumerate(network.ends.tolist()):
        if a >= network.access_count or a in ends:
            values = {"km": terms.km[link], "hops": int(not terms.indoor[link]), "link": link}
            for each in (offered, graph) if terms.allowed[link] else (offered,):
                each.add_edge(a, b, **values)

    def shortfall(part: Any) -> str:
        if not nx.has_path(part, *ends):
            return "there is no path"
        for unit, most in (("km", terms.max_km[demand]), ("hops", terms.max_hops[demand])):
            least = nx.shortest_path_length(part, *ends, unit) if most < math.inf else 0
            if least > most * (1 + 1e-12):
                return f"the shortest path has {least:,.6g} {unit}, and the limit is {most:,.6g}"
        return ""

    def named(a: int, b: int) -> str:
        return f"the link from {ids[a]!r} to {ids[b]!r}"

    if lack := shortfall(graph):
        if not shortfall(offered):
            path = nx.shortest_path(offered, *ends, "km" if "km," in lack else "hops")
            closed = [hop for hop in pairwise(path) if not graph.has_edge(*hop)]
            sites = [site for site in path if site not in graph]
            lack += (
                f"; {f'the site {ids[sites[0]]!r}' if sites else named(*closed[0])} is ruled out"
            )
        elif nx.has_path(graph, *ends):
            path = nx.shortest_path(graph, *ends, "km" if "km," in lack else "hops")
            lack += f" ({' > '.join(ids[node] for node in path)})"
        return f"cannot be served: {lack}"
    path = nx.shortest_path(graph, *ends, "km")
    for hop in pairwise(path) if terms.paths == 2 else ():
        if graph.edges[hop]["hops"] and (lack := shortfall(nx.restricted_view(graph, [], [hop]))):
            return f"cannot be protected: without {named(*hop)} {lack}"
    for site in path[1:-1] if terms.protect == "node" else ():
        own = any(graph.has_edge(end, site) and not graph.edges[end, site]["hops"] for end in ends)
        if not own and (lack := shortfall(nx.restricted_view(graph, [site], []))):
            return f"cannot be protected: without the site {ids[site]!r} {lack}"
    wanted = "two disjoint paths" if terms.paths == 2 else "a path"
    shortest = " > ".join(ids[node] for node in path)
    verdict = (
        f"a search of {PATIENCE:,} steps found none" if undecided else "there is no such route"
    )
    return f"needs {wanted} within its limits, and {verdict}; the shortest path is {shortest}"
