"""Routing over all the links on offer, at prices that include a share of the fixed costs."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import Flags, Floats
from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.heap import begin, pop, push
from metaheur_tnllp.kernels.lanes import LANES
from metaheur_tnllp.kernels.workspace import Workspace


@entry
def split_paths(
    starts: NDArray[np.int64], links: NDArray[np.int32], closed: Flags, crossing: Flags, kept: Flags
) -> None:
    """Mark the pairs whose paths cross a `closed` link, and the links that the other paths use."""
    for pair in range(len(crossing)):
        for at in range(starts[pair], starts[pair + 1]):
            crossing[pair] |= closed[links[at]]
        if not crossing[pair]:
            for at in range(starts[pair], starts[pair + 1]):
                kept[links[at]] = True


@entry
def route_at_prices(work: Workspace, roots: NDArray[np.int64], waiting: Floats, once: bool) -> None:
    """Add to each link's `flow` the `waiting` volumes, by pair, whose cheapest path takes it.

    A path pays each link's `guide` and each site's `toll`. The `roots` route their pairs in turn.
    If paid `once`, a link that a root has taken costs later ones its unit cost, and its site
    nothing. A volume that finds no path stays in `waiting`; the others become 0.
    """
    nodes, links, arcs = work.nodes, work.links, work.arcs
    for turn in range(len(roots)):
        root, count = roots[turn], 0
        for index in range(len(nodes)):
            nodes[index].label = np.inf
        nodes[root].label = 0.0
        size = begin(work.heap, root)
        while size:
            label, index, size = pop(work.heap, size)
            node = nodes[index]
            if label == node.label:
                nodes[count].cursor = index  # The order in which they are settled.
                count += 1
                for at in range(node.first, node.first_access):
                    arc = arcs[at]
                    site = nodes[arc.to]
                    onward = label + links[arc.link].guide + site.toll
                    if onward < site.label:
                        site.label, site.via = onward, arc.link
                        size = push(work.heap, size, onward, arc.to)
        for lane in range(nodes[root].first_block * LANES, nodes[root + 1].first_block * LANES):
            index = work.members[lane]
            if index < 0 or not waiting[index]:
                continue
            node = nodes[work.pairs[index].origin + work.pairs[index].target - root]
            least, last = np.inf, -1
            for at in range(node.first, node.first_access):
                label = nodes[arcs[at].to].label + links[arcs[at].link].guide
                if label < least:
                    least, last = label, arcs[at].link
            if last >= 0:
                link = links[last]
                link.flow += waiting[index]
                nodes[link.b].flow += waiting[index]
                waiting[index] = 0.0
                if once:
                    link.guide = link.unit
        for place in range(count - 1, 0, -1):
            site = nodes[nodes[place].cursor]
            if site.flow:
                link = links[site.via]
                link.flow += site.flow
                nodes[link.a + link.b - nodes[place].cursor].flow += site.flow
                site.flow = 0.0
                if once:
                    link.guide, site.toll = link.unit, 0.0
