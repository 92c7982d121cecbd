"""A draft: a design's links in the scratch fields, with some demands lifted and routed anew."""

from __future__ import annotations

from typing import Any

import numpy as np

from metaheur_backbone.kernels.limits import confined, within
from metaheur_backbone.kernels.paths import attach, cheapest, detach
from metaheur_backbone.kernels.pricing import carried, quote, weigh
from metaheur_backbone.kernels.tables import ACTIVE, NARROW, PICKED, Array, Tables, inner, whole

_BUDGET = 2_000  # Steps of a search within limits.


@inner
def activate(links: Array, active: Array, counts: Array, number: int) -> None:
    if not links[number].active:
        links[number].active = True
        active[counts[ACTIVE]] = number
        counts[ACTIVE] += 1


@inner
def pick(demands: Array, picked: Array, counts: Array, number: int) -> None:
    if not demands[number].picked:
        demands[number].picked = True
        picked[counts[PICKED]] = number
        counts[PICKED] += 1


@inner
def begin(t: Tables, load: Array) -> None:
    """Forget the last draft, and make the design's links the active ones."""
    for i in range(t.counts[ACTIVE]):
        link = t.links[t.active[i]]
        link.forth = link.back = link.price = link.room = 0.0
        link.active = link.waived = link.added = link.dropped = False
        link.paths, link.bias = 0, 1.0
    for i in range(t.counts[PICKED]):
        t.demands[t.picked[i]].picked = False
    t.counts[ACTIVE] = t.counts[PICKED] = 0
    for node in range(len(t.nodes)):
        t.nodes[node].links, t.nodes[node].changed = 0, False
    for number in range(len(load)):
        if load[number, 2]:
            activate(t.links, t.active, t.counts, number)
            t.nodes[t.arcs[2 * number].head].links += 1
            t.nodes[t.arcs[2 * number + 1].head].links += 1


@inner
def lay_ways(t: Tables) -> None:
    """List the active links' arcs by node, with the indoor links of their sites."""
    nodes, arcs, ways = t.nodes, t.arcs, t.ways[NARROW]
    for node in range(len(nodes)):
        ways[nodes[node].first], nodes[node].settled = 0, False
    for i in range(t.counts[ACTIVE]):
        if not t.links[t.active[i]].dropped:
            nodes[arcs[2 * t.active[i]].head].settled = True
            nodes[arcs[2 * t.active[i] + 1].head].settled = True
    for node in range(t.access):
        at = nodes[node].first + 1
        while at < nodes[node].end and arcs[t.around[at]].indoor:
            if nodes[arcs[t.around[at]].head].settled:
                activate(t.links, t.active, t.counts, whole(t.around[at] >> 1))
            at += 1
    for i in range(t.counts[ACTIVE]):
        if not t.links[t.active[i]].dropped:
            for arc in range(2 * t.active[i], 2 * t.active[i] + 2):
                if arcs[arc].head >= t.access:
                    first = nodes[arcs[arc ^ 1].head].first
                    ways[first] += 1
                    ways[first + ways[first]] = arc


@inner
def lift(t: Tables, routes: Array, load: Array) -> tuple[float, float]:
    """Load the draft with all but the picked demands; return its cost with and without them."""
    nodes, links, before, after = t.nodes, t.links, 0.0, 0.0
    for i in range(t.counts[ACTIVE]):
        number = t.active[i]
        link = links[number]
        link.forth, link.back, link.paths = load[number, 0], load[number, 1], load[number, 2]
    for stage in range(2):
        before, after = after, 0.0
        for i in range(t.counts[PICKED] if stage else 0):
            number = t.picked[i]
            t.demands[number].waiting, volume = True, t.demands[number].volume
            for path in range(routes.shape[1]):
                t.draft[number, path, 0] = 0
                for at in range(1, routes[number, path, 0] + 1):
                    arc = routes[number, path, at]
                    link = links[arc >> 1]
                    link.paths -= 1
                    link.back -= volume * (arc & 1)
                    link.forth -= volume * (1 - (arc & 1))
        for node in range(len(nodes)):
            nodes[node].links = 0
        for i in range(t.counts[ACTIVE]):
            link = links[t.active[i]]
            if not link.paths:
                link.forth = link.back = link.price = link.room = 0.0
                continue
            amount = carried(link.forth, link.back, t.duplex)
            link.price, link.room = quote(link, t.steps, amount)
            after += link.fixed + link.toll * amount + link.price
            for arc in range(2 * t.active[i], 2 * t.active[i] + 2):
                end = nodes[t.arcs[arc].head]
                after += 0.0 if end.links else end.cost
                end.links += 1
    return before, after


@inner
def solve(t: Tables, ways: Array, demand: Any, budget: int, route: Array) -> float:
    """The weight of the demand's cheapest valid route, once its target is attached."""
    source, target = demand.source, demand.target
    weight = cheapest(t.nodes, t.arcs, ways, t.access, source, target, t.apart, route)
    if weight < np.inf and not within(t.arcs, demand, route):
        return confined(t.nodes, t.arcs, ways, t.stack, t.access, demand, t.apart, budget, route)
    return weight


@inner
def find(t: Tables, number: int, twin: int, width: int, blend: float) -> bool:
    """Draft a route for a demand, and for its `twin` too unless that is -1; False if none."""
    demand, ways = t.demands[number], t.ways[width]
    back = t.demands[twin].volume if twin >= 0 else 0.0
    nodes, arcs, source, target = t.nodes, t.arcs, demand.source, demand.target
    attach(nodes, arcs, ways, t.access, source, target)
    weigh(
        nodes, t.links, arcs, t.steps, ways, t.access, source, t.duplex, demand.volume, back, blend
    )
    weight = solve(t, ways, demand, whole(_BUDGET), t.draft[number])
    detach(nodes, arcs, ways, target)
    return bool(0 <= weight < np.inf)


@inner
def place(t: Tables, number: int, twin: int) -> float:
    """Put a drafted route's load on the links, and its reverse for the twin; return the cost."""
    forth, back, rise = t.demands[number].volume, 0.0, 0.0
    t.demands[number].waiting = False
    if twin >= 0:
        back, t.demands[twin].waiting = t.demands[twin].volume, False
    for path in range(t.draft.shape[1]):
        size = t.draft[number, path, 0]
        for at in range(1, size + 1):
            arc = t.draft[number, path, at]
            link = t.links[arc >> 1]
            if twin >= 0:
                t.draft[twin, path, 0], t.draft[twin, path, size + 1 - at] = size, arc ^ 1
            if not link.paths:
                activate(t.links, t.active, t.counts, whole(arc >> 1))
                rise += link.fixed
                for side in range(2):
                    end = t.nodes[t.arcs[arc ^ side].head]
                    rise += 0.0 if end.links else end.cost
                    end.links += 1
            before = carried(link.forth, link.back, t.duplex)
            link.paths += 1 + (twin >= 0)
            link.forth += back if arc & 1 else forth
            link.back += forth if arc & 1 else back
            amount = carried(link.forth, link.back, t.duplex)
            rise += link.toll * (amount - before)
            if amount > link.room:
                rise -= link.price
                link.price, link.room = quote(link, t.steps, amount)
                rise += link.price
    return rise


@inner
def commit(t: Tables, routes: Array, load: Array) -> None:
    """Make the design what the draft is."""
    for i in range(t.counts[ACTIVE]):
        number = t.active[i]
        link = t.links[number]
        load[number, 0], load[number, 1], load[number, 2] = link.forth, link.back, link.paths
    for i in range(t.counts[PICKED]):
        number = t.picked[i]
        for path in range(routes.shape[1]):
            for at in range(t.draft[number, path, 0] + 1):
                routes[number, path, at] = t.draft[number, path, at]
