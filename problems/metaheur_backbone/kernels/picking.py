"""Which demands a move routes anew, and in what order."""

from __future__ import annotations

import numpy as np

from metaheur.compiled import below, uniform
from metaheur_backbone.kernels.drafts import pick
from metaheur_backbone.kernels.paths import clear, search
from metaheur_backbone.kernels.pricing import carried, quote
from metaheur_backbone.kernels.tables import ACTIVE, NARROW, PICKED, Array, Tables, inner, whole


@inner
def pick_concerned(t: Tables, routes: Array) -> None:
    """Pick the demands on the dropped links, and those that an added link may shorten."""
    nodes, links, arcs, demands, ways = t.nodes, t.links, t.arcs, t.demands, t.ways[NARROW]
    transit = False
    for i in range(t.counts[ACTIVE]):
        link, low = links[t.active[i]], arcs[2 * t.active[i] + 1].head
        link.waived = True
        arcs[2 * t.active[i]].weight = arcs[2 * t.active[i] + 1].weight = link.rate
        if link.added or link.dropped:
            transit |= low >= t.access
            for at in range(nodes[low].first_demand, nodes[low].last_demand):
                pick(demands, t.picked, t.counts, whole(t.ending[at]))
    if not transit:
        return
    for number in range(len(demands)):
        demand = demands[number]
        demand.rank = 0.0  # For now, the length of its longer path.
        if demand.picked or (not t.coupled and 0 <= demand.twin < number):
            continue
        for path in range(routes.shape[1]):
            length = 0.0
            for at in range(1, routes[number, path, 0] + 1):
                link = links[np.uint32(routes[number, path, at]) >> 1]
                length += np.inf if link.dropped else link.rate
            demand.rank = length if length > demand.rank else demand.rank
        if demand.rank == np.inf:
            pick(demands, t.picked, t.counts, number)
    for i in range(t.counts[ACTIVE]):
        link = links[t.active[i]]
        if not link.added or arcs[2 * t.active[i] + 1].head < t.access:
            continue
        for arc in range(2 * t.active[i], 2 * t.active[i] + 2):
            site, nowhere = whole(arcs[arc].head), whole(0)
            clear(nodes, t.access, site, nowhere)
            search(nodes, arcs, ways, site, nowhere, t.apart)
            for end in range(t.access):
                node = nodes[end]
                node.far, node.near = node.near, np.inf
                for at in range(node.first + 1, node.first + 1 + ways[node.first]):
                    reach = arcs[ways[at]].weight + nodes[arcs[ways[at]].head].distance
                    node.near = reach if reach < node.near else node.near
        for number in range(len(demands)):
            one, other = nodes[demands[number].source], nodes[demands[number].target]
            room = demands[number].rank - link.rate
            if one.near + other.far < room or one.far + other.near < room:
                pick(demands, t.picked, t.counts, number)


@inner
def pick_users(t: Tables, routes: Array, link: int, most: int, volume: float) -> None:
    """Pick random demands on a link, until there are `most` of them or they have this `volume`."""
    node = t.nodes[t.arcs[2 * link + 1].head]
    own = node.last_demand > node.first_demand
    count = node.last_demand - node.first_demand if own else len(t.demands)
    place, stride = below(t.stream, count), 1 + below(t.stream, count)
    while stride > 1 and _common_divisor(stride, count) > 1:
        stride -= 1
    for _ in range(count):
        place += stride - (count if place + stride >= count else 0)
        number = whole(t.ending[node.first_demand + place]) if own else place
        for path in range(routes.shape[1]):
            for at in range(1, routes[number, path, 0] + 1):
                if routes[number, path, at] >> 1 == link and not t.demands[number].picked:
                    pick(t.demands, t.picked, t.counts, number)
                    most, volume = most - 1, volume - t.demands[number].volume
        if most <= 0 or volume <= 0:
            return


@inner
def _common_divisor(one: int, other: int) -> int:
    while other:
        one, other = other, one % other
    return one


@inner
def pick_around(t: Tables, routes: Array, load: Array, link: int) -> None:
    """Pick some demands of a link, often those that fill its last module, and some nearby."""
    record, most, volume = t.links[link], 1 + below(t.stream, whole(4)), np.inf
    if record.last_step and uniform(t.stream) < 0.5:
        amount = carried(load[link, 0], load[link, 1], t.duplex)
        price, low, high = quote(record, t.steps, amount)[0], 0.0, amount
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if quote(record, t.steps, middle)[0] < price else (low, middle)
            )
        most, volume = 40, amount - high + 1e-9 * amount
        record.bias = 1 + 9 * uniform(t.stream) ** 2
    pick_users(t, routes, link, most, volume)
    for _ in range(below(t.stream, whole(4))):
        # Walk on to a link at either end, to make room there.
        node = t.nodes[t.arcs[2 * link + below(t.stream, whole(2))].head]
        left = below(t.stream, node.links)
        for at in range(node.first + 1, node.end):
            if load[t.around[at] >> 1, 2]:
                link, left = whole(t.around[at] >> 1), left - 1
                if left < 0:
                    break
        pick_users(t, routes, link, 1 + below(t.stream, whole(4)), np.float64(np.inf))
        if uniform(t.stream) < 0.2:
            t.links[link].bias = uniform(t.stream)


@inner
def order(demands: Array, picked: Array, counts: Array, stream: Array) -> None:
    """Sort the picked demands, roughly the largest first (Shell)."""
    size, noise = counts[PICKED], uniform(stream)
    for i in range(size):
        demands[picked[i]].rank = demands[picked[i]].volume * (1 - noise * uniform(stream))
    gap = size
    while gap > 1:
        gap = gap // 3 + 1 if gap > 3 else 1
        for i in range(gap, size):
            number, at = picked[i], i
            while at >= gap and demands[picked[at - gap]].rank < demands[number].rank:
                picked[at] = picked[at - gap]
                at -= gap
            picked[at] = number
