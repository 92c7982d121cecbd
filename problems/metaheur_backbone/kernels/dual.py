"""The routing half of the Lagrangian relaxation: each commodity alone, under tolls of its own.

A commodity's columns are the transit links, its source's links by site, its target's, the
sites, and last its two limits: on the mean kilometres of its paths, and on their mean hops.
"""

from __future__ import annotations

import numpy as np

from metaheur_backbone.kernels.paths import attach, cheapest, detach
from metaheur_backbone.kernels.tables import WIDE, Array, Tables, entry, whole

_FADED = np.float32(1e-12)  # Added and taken away, it keeps a fading mean from turning subnormal.


@entry
def route_commodities(
    t: Tables,
    commodities: Array,
    centre: Array,
    trial: Array,
    flows: Array,
    built: Array,
    prices: Array,
    gains: Array,
    loads: Array,
    unit: float,
    size: float,
    blend: float,
) -> tuple[float, float]:
    """Step from the tolls `centre` to `trial`, route under those, and blend that into `flows`.

    `built` is the mean relaxed design and `gains` gets the tolls' sums, by link and then by node.
    `prices` are by arc, for a unit of volume, and `loads` gets the volumes. A toll counts in
    `unit`. It returns the routes' cost and the step's squared direction.
    """
    nodes, arcs, ways, access = t.nodes, t.arcs, t.ways[WIDE], t.access
    count, sites = len(t.links), len(t.nodes) - t.access
    transit = centre.shape[1] - 3 * sites - 2
    first, tolls, route = count - transit, transit + 2 * sites, t.draft[0]
    value, norm, keep = 0.0, 0.0, np.float32(1 - blend)
    shares = t.shares
    for column in range(transit):
        shares[column] = built[first + column]
    for site in range(sites):
        shares[tolls + site] = built[count + access + site]
    for k in range(len(commodities)):
        one = commodities[k]
        shares[-2], shares[-1] = one.per_km > 0, one.per_hop > 0
        for column in range(transit, tolls):
            shares[column] = 0
        for side in range(2):
            node = nodes[one.target if side else one.source]
            for at in range(node.first + 1, node.middle):
                column = transit + side * sites + arcs[ways[at]].head - access
                shares[column] = built[ways[at] >> 1]
        step, square = np.float32(size * one.weight), np.float32(0)
        old, new, flow = centre[k], trial[k], flows[k]
        for column in range(len(old)):
            slope = flow[column] - shares[column]
            toll = old[column] + step * slope
            new[column] = toll if toll > 0 else np.float32(0)
            square += slope * slope if toll > 0 or slope > 0 else np.float32(0)
            flow[column] = flow[column] * keep + _FADED - _FADED
        norm += square * one.weight

        km_toll, hop_toll = new[-2] * unit * one.per_km, new[-1] * unit * one.per_hop
        value -= new[-2] * unit + new[-1] * unit
        attach(nodes, arcs, ways, access, one.source, one.target)
        for site in range(sites):
            node = nodes[access + site]
            # How much of the site one path through it calls for.
            alone = len(route) == 1 or (t.apart and node.from_source < 0 and node.to_target < 0)
            node.near = 1.0 if alone else 0.5
            node.far = node.near * new[tolls + site] * unit
            gains[count + access + site] += new[tolls + site] * unit
        for column in range(transit):
            toll, arc = new[column] * unit, np.uint32(2 * (first + column))
            gains[np.uint32(first + column)] += toll
            forth, back = arcs[arc], arcs[arc ^ 1]
            toll += km_toll * forth.km + hop_toll
            along, against = prices[arc], prices[arc ^ 1]
            forth.weight = toll + one.forth * along + one.back * against + nodes[forth.head].far
            back.weight = toll + one.forth * against + one.back * along + nodes[back.head].far
        for side in range(2):
            node = nodes[one.target if side else one.source]
            for at in range(node.first + 1, node.middle):
                arc, site = ways[at] ^ side, arcs[ways[at]].head
                toll = new[transit + side * sites + site - access] * unit
                gains[arc >> 1] += toll
                toll += km_toll * arcs[arc].km + (0.0 if arcs[arc].indoor else hop_toll)
                weight = toll + one.forth * prices[arc] + one.back * prices[arc ^ 1]
                arcs[arc].weight = weight + (0.0 if side else nodes[site].far)
        source, target = one.source, one.target
        value += cheapest(nodes, arcs, ways, access, source, target, t.apart, route)
        detach(nodes, arcs, ways, target)

        for path in range(len(route)):
            for at in range(1, route[path, 0] + 1):
                arc = route[path, at]
                head = whole(arcs[arc].head)
                loads[arc] += one.forth
                loads[arc ^ 1] += one.back
                flow[-2] += blend * one.per_km * arcs[arc].km
                flow[-1] += 0.0 if arcs[arc].indoor else blend * one.per_hop
                if head >= access:
                    flow[tolls + head - access] += blend * nodes[head].near
                if arc >> 1 >= first:
                    flow[(arc >> 1) - first] += blend
                elif not arcs[arc].indoor:
                    site = head if head >= access else sites + whole(arcs[arc ^ 1].head)
                    flow[transit + site - access] += blend
    return value, norm
