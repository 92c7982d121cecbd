"""What a load costs on a link, and what more of it would."""

from __future__ import annotations

from typing import Any

import numpy as np

from metaheur_backbone.kernels.tables import Array, entry, inner
from metaheur_backbone.tariff import FIT

_POINTS = 64


@inner
def quote(link: Any, steps: Array, load: float) -> tuple[float, float]:
    """The price of the capacity for `load`, and the greatest load that this capacity holds."""
    if not link.last_step:
        return (link.scale * (load - link.paid), load) if load > link.paid else (0.0, link.paid)
    need, low, high, bulk = load * FIT - link.paid, link.first_step, link.last_step, 0.0
    if need > steps[high, 0]:
        bulk = np.ceil((need - steps[high, 0]) / link.bulk_size)
        need -= bulk * link.bulk_size
    while low < high:
        middle = (low + high) >> 1
        if steps[middle, 0] < need:
            low = middle + 1
        else:
            high = middle
    price = link.scale * (steps[low, 1] + bulk * link.bulk_price)
    return price, link.paid + steps[low, 0] + bulk * link.bulk_size


@inner
def carried(forth: float, back: float, duplex: bool) -> float:
    return (forth if forth > back else back) if duplex else forth + back


@entry
def total(
    nodes: Array, links: Array, arcs: Array, steps: Array, duplex: bool, load: Array
) -> float:
    """The cost of a design with this load."""
    cost = 0.0
    for node in range(len(nodes)):
        nodes[node].settled = False
    for number in range(len(links)):
        if load[number, 2]:
            link, amount = links[number], carried(load[number, 0], load[number, 1], duplex)
            cost += link.fixed + link.toll * amount + quote(link, steps, amount)[0]
            nodes[arcs[2 * number].head].settled = nodes[arcs[2 * number + 1].head].settled = True
    for node in range(len(nodes)):
        if nodes[node].settled:
            cost += nodes[node].cost
    return cost


@inner
def weigh(
    nodes: Array,
    links: Array,
    arcs: Array,
    steps: Array,
    ways: Array,
    access: int,
    source: int,
    duplex: bool,
    forth: float,
    back: float,
    blend: float,
) -> None:
    """Weigh each arc by what it adds to the draft's cost to send `forth` along it and `back`.

    The share `blend` of the weight is the long-run rate instead: spare capacity has its worth.
    """
    even = (forth + back) * (0.5 if duplex else 1.0) * blend
    for i in range(access - 1, len(nodes)):
        first = np.uint32(nodes[i if i >= access else source].first)
        for at in range(ways[first]):
            arc = ways[np.uint32(first + 1 + at)]
            link = links[arc >> 1]
            weight = even * link.rate
            if blend < 1:
                along, against = (link.back, link.forth) if arc & 1 else (link.forth, link.back)
                load = carried(along + forth, against + back, duplex)
                more = link.toll * (load - carried(along, against, duplex))
                if load > link.room:
                    more += (quote(link, steps, load)[0] - link.price) * link.bias
                weight += (1 - blend) * more if more > 0 else 0.0
            if not link.paths and not link.waived:
                head = nodes[arcs[arc].head]
                weight += link.fixed + (0.0 if head.links else head.cost)
            arcs[arc].weight = np.inf if link.dropped else weight


@entry
def fit_lines(links: Array, steps: Array, tops: Array, intercept: Array, slope: Array) -> None:
    """By least squares, each link's prices for loads from 0 to its top; no intercept is below 0."""
    for number in range(len(links)):
        mean = moment = 0.0
        for i in range(_POINTS):
            share = (i + 0.5) / _POINTS
            price = quote(links[number], steps, share * tops[number])[0]
            mean += price / _POINTS
            moment += price * (share - 0.5) / _POINTS
        rise = 12 * moment / (1 - 1 / _POINTS**2)
        rise = 0.0 if rise < 0 else rise if rise < 2 * mean else 2 * mean
        intercept[number], slope[number] = mean - rise / 2, rise / tops[number]
