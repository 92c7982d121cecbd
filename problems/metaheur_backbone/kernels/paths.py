"""One demand's cheapest path, or cheapest two disjoint paths, under the arcs' weights.

Two paths are a flow of two units, found by two runs of Dijkstra's method (Suurballe, 1974).
"""

from __future__ import annotations

import numpy as np

from metaheur_backbone.kernels.tables import Array, inner


@inner
def attach(nodes: Array, arcs: Array, ways: Array, access: int, source: int, target: int) -> None:
    """Let the sites lead to `target`, the one access node that a path may enter."""
    for site in range(access, len(nodes)):
        nodes[site].from_source = nodes[site].to_target = -1
    first = nodes[source].first
    for i in range(first + 1, first + 1 + ways[first]):
        if arcs[ways[i]].indoor:
            nodes[arcs[ways[i]].head].from_source = ways[i]
    first = nodes[target].first
    for i in range(first + 1, first + 1 + ways[first]):
        site = nodes[arcs[ways[i]].head]
        ways[site.first] += 1
        ways[site.first + ways[site.first]] = ways[i] ^ 1
        if arcs[ways[i]].indoor:
            site.to_target = ways[i] ^ 1
    nodes[target].from_source = nodes[target].to_target = -1


@inner
def detach(nodes: Array, arcs: Array, ways: Array, target: int) -> None:
    first = nodes[target].first
    for i in range(first + 1, first + 1 + ways[first]):
        ways[nodes[arcs[ways[i]].head].first] -= 1


@inner
def clear(nodes: Array, access: int, source: int, target: int) -> None:
    """Make ready for a first search."""
    for i in range(access - 2, len(nodes)):
        node = nodes[i if i >= access else source if i == access - 1 else target]
        node.distance, node.potential, node.settled = np.inf, 0.0, False
        node.entry = node.exit = node.other_exit = -1


@inner
def search(nodes: Array, arcs: Array, ways: Array, source: int, target: int, apart: bool) -> float:
    """The distance to `target`, beside or back along the path that the nodes' `entry` marks."""
    nodes[source].distance, nodes[0].queued, size = 0.0, source, 1
    while size:
        at, least = 0, np.inf
        for i in range(size):
            distance = nodes[np.uint32(nodes[i].queued)].distance
            if distance < least:
                at, least = i, distance
        if nodes[target].distance <= least:
            break
        here = nodes[nodes[at].queued]
        size -= 1
        nodes[at].queued, here.settled = nodes[size].queued, True
        base, first = least + here.potential, np.uint32(here.first)
        for i in range(ways[first]):
            arc = ways[np.uint32(first + 1 + i)]
            head = arcs[arc].head
            distance = base + arcs[arc].weight - nodes[head].potential
            if nodes[head].entry >= 0:
                there = nodes[head]
                if here.entry == arc ^ 1:
                    distance = least
                elif there.entry == arc and not arcs[arc].indoor:
                    continue
                elif apart and head != target and there.from_source < 0 and there.to_target < 0:
                    # The site is taken: the only way on is back along the first path.
                    head = arcs[there.entry ^ 1].head
            if distance < nodes[head].distance and not nodes[head].settled:
                if nodes[head].distance == np.inf:
                    nodes[size].queued = head
                    size += 1
                nodes[head].distance, nodes[head].parent = distance, arc
    return nodes[target].distance  # type: ignore[no-any-return]


@inner
def cheapest(
    nodes: Array,
    arcs: Array,
    ways: Array,
    access: int,
    source: int,
    target: int,
    apart: bool,
    route: Array,
) -> float:
    """Write the paths to `route`, and return their weight; infinite if there are none."""
    clear(nodes, access, source, target)
    length = search(nodes, arcs, ways, source, target, apart)
    if length == np.inf:
        return length
    node, total = target, length
    while node != source:
        arc = nodes[node].entry = nodes[node].parent
        node = arcs[arc ^ 1].head
        nodes[node].exit = arc
    if len(route) == 2:
        for i in range(access - 1, len(nodes)):
            site = nodes[i if i >= access else target]
            site.potential = site.distance if site.distance < length else length
            site.distance, site.settled = np.inf, False
        total = 2 * length + search(nodes, arcs, ways, source, target, apart)
        if total == np.inf:
            return total
        node = target
        while node != source:
            arc = nodes[node].parent
            tail = arcs[arc ^ 1].head
            backwards = nodes[tail].entry == arc ^ 1
            if not backwards:
                nodes[tail].other_exit = arc
            if backwards or arcs[arc].head != node:
                nodes[node].exit = -1
            node = tail
    for path in range(len(route)):
        # Follow the flow, without its loops, and through an end's own site by the indoor link.
        node, size = source, 0
        while node != target:
            here = nodes[node]
            if size and here.to_target >= 0:
                arc = here.to_target
            elif here.exit >= 0:
                arc, here.exit = here.exit, -1
            else:
                arc, here.other_exit = here.other_exit, -1
            node = arcs[arc].head
            there = nodes[node]
            if there.from_source >= 0:
                size, arc = 0, there.from_source
            if 0 < there.place <= size and arcs[route[path, there.place]].head == node:
                size = there.place
            else:
                size += 1
                route[path, size], there.place = arc, size
        route[path, 0] = size
    return total
