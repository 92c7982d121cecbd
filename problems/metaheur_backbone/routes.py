"""Routes in plain Python: to and from node numbers, their loads, and the rules that they keep."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metaheur_backbone.design import Design
from metaheur_backbone.kernels.checking import recount
from metaheur_backbone.terms import Floats, Terms
from metaheur_networks import Instance


def paths_of(terms: Terms, design: Design, demand: int) -> list[list[int]]:
    """A demand's paths as arcs, the shorter first."""
    paths = [path[1 : path[0] + 1] for path in design.routes[demand].tolist()]
    return sorted(paths, key=lambda path: (length(terms, path), len(path), path))


def length(terms: Terms, path: Sequence[int]) -> float:
    return float(sum(terms.km[arc >> 1] for arc in path))


def hops(terms: Terms, path: Sequence[int]) -> int:
    return sum(not terms.indoor[arc >> 1] for arc in path)


def visits(network: Instance, path: Sequence[int]) -> list[int]:
    """The nodes of a path, both ends included."""
    ends = network.ends.ravel()
    return [int(ends[path[0]]), *(int(ends[arc ^ 1]) for arc in path)]


def load_of(network: Instance, routes: NDArray[np.int32]) -> Floats:
    """A design's `load`, from scratch."""
    load = np.zeros((len(network.ends), 3))
    recount(network.volume.copy(), routes, load)
    return load


def breach(network: Instance, terms: Terms, demand: int, paths: Sequence[Sequence[int]]) -> str:
    """The first rule that a demand's paths break, or nothing."""
    if len(paths) != terms.paths:
        return "it has no backup" if len(paths) < terms.paths else "it has a backup"
    nodes = [visits(network, path) for path in paths]
    for path, seen in zip(paths, nodes, strict=True):
        if [seen[0], seen[-1]] != network.demands[demand].tolist():
            return "a path has the wrong ends"
        if min(seen[1:-1], default=0) < network.access_count or len(set(seen)) < len(seen):
            return "a path is relayed by an access node, or has a loop"
        if not all(terms.allowed[arc >> 1] for arc in path):
            return "a path uses what is ruled out"
        if (km := length(terms, path)) > (most := terms.max_km[demand]) * (1 + 1e-9):
            return f"a path is too long: {km:,.6g} km, and the limit is {most:,.6g}"
        if (count := hops(terms, path)) > (most := terms.max_hops[demand]):
            return f"a path has too many hops: {count}, and the limit is {most:,.6g}"
    if terms.paths == 2:
        shared = {arc >> 1 for arc in paths[0]} & {arc >> 1 for arc in paths[1]}
        if not all(terms.indoor[link] for link in shared):
            return "its paths share a link"
        own = {int(network.ends[link, 1]) for link in shared}
        if terms.protect == "node" and set(nodes[0][1:-1]) & set(nodes[1][1:-1]) - own:
            return "its paths share a site"
    return ""
