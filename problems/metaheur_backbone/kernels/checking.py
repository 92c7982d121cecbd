"""A design's loads and validity, from its routes alone."""

from __future__ import annotations

from metaheur.compiled import kernel
from metaheur_backbone.kernels.limits import within
from metaheur_backbone.kernels.tables import Array, Tables, entry


@kernel(boundscheck=True)  # A warm start is encoded before it is known to be valid.
def recount(volume: Array, routes: Array, load: Array) -> None:
    """Add the routes to `load`."""
    for number in range(len(routes)):
        for path in range(routes.shape[1]):
            for at in range(1, routes[number, path, 0] + 1):
                arc = routes[number, path, at]
                load[arc >> 1, arc & 1] += volume[number]
                load[arc >> 1, 2] += 1


@entry
def valid(t: Tables, routes: Array) -> bool:
    """Whether every demand has paths that keep all the rules. The array may hold anything."""
    nodes, arcs = t.nodes, t.arcs
    if routes.shape != t.draft.shape:
        return False
    for number in range(len(routes)):
        route = routes[number]
        for path in range(len(route)):
            node, size = t.demands[number].source, route[path, 0]
            if not 0 < size < route.shape[1]:
                return False
            for at in range(1, size + 1):
                arc = route[path, at]
                if not 0 <= arc < len(arcs) or not t.links[arc >> 1].allowed:
                    return False
                if arcs[arc ^ 1].head != node or (at > 1 and node < t.access):
                    return False
                node = arcs[arc].head
                there = nodes[node]
                if not path:
                    there.place = at
                elif 0 < there.place <= route[0, 0] and arcs[route[0, there.place]].head == node:
                    into = route[0, there.place]
                    out = route[0, there.place + 1] if there.place < route[0, 0] else -1
                    on = route[1, at + 1] if at < size else -2
                    if (into == arc and not arcs[arc].indoor) or into ^ 1 == on:
                        return False
                    own = into == arc or (out == on and arcs[out].indoor)
                    if t.apart and out >= 0 and not own:
                        return False
            if node != t.demands[number].target:
                return False
        if not within(arcs, t.demands[number], route):
            return False
    return True
