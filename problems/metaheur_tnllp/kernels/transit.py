"""The distances among all sites of a sparse network, kept up to date as links come and go.

Removing a link repairs only the parts of the shortest-path trees that hung from it, as Ramalingam
and Reps (1996) do. Access nodes play no part: their demands count as volumes between sites.
"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from metaheur_networks import Instance
from metaheur_tnllp.kernels.bundle import Bundle, Flags, Floats, Ints, Records, record
from metaheur_tnllp.kernels.compiling import entry, inner
from metaheur_tnllp.kernels.heap import HEAP, begin, pop, push
from metaheur_tnllp.kernels.scalars import lesser
from metaheur_tnllp.kernels.workspace import FAR

_TIE = 1 + 1e-12  # Taking a longer path for a shortest one costs time, but no accuracy.
_LINK = record("a b", "unit")
_ARC = record("to link", "unit")
_SITE = record("first marked", "label")


class Transit(Bundle):
    """Sites and transit links, both numbered from 0."""

    sites: Annotated[Records, _SITE]  # One more at the end closes the last one's arcs.
    links: Annotated[Records, _LINK]
    arcs: Annotated[Records, _ARC]
    installed: Flags
    distance: Floats  # By site and site.
    volume: Floats  # By site and site, both directions together and so symmetric.
    below: Ints  # The sites that a repair has given a new `label`.
    heap: Annotated[Records, HEAP]


def transit(
    network: Instance, installed: Flags, hubs: NDArray[np.int64], volume: Floats
) -> Transit:
    """Each row of `hubs` has two sites that exchange a `volume`. Distances are yet to `measure`."""
    access, first = network.access_count, len(network.ends) - network.transit_link_count
    count, ends = len(network.ids) - access, network.ends[first:] - access
    links, sites = np.zeros(len(ends), _LINK), np.zeros(count + 1, _SITE)
    (links["a"], links["b"]), links["unit"] = ends.T, network.unit_cost[first:]
    order = ends.ravel().argsort(kind="stable")
    arcs = np.zeros(len(order), _ARC)
    arcs["to"], arcs["link"] = ends.ravel()[order ^ 1], order // 2
    arcs["unit"] = links["unit"][order // 2]
    sites["first"] = ends.ravel()[order].searchsorted(np.arange(count + 1))
    table = np.bincount((hubs - access) @ [count, 1], volume, count * count).reshape(count, count)
    return Transit(
        sites=sites,
        links=links,
        arcs=arcs,
        installed=installed[first:].copy(),
        distance=np.full(count * count, FAR),
        volume=(table + table.T).ravel(),
        below=count,
        heap=len(arcs) + count + 1,
    )


@entry
def measure(net: Transit, source: int) -> None:
    """Fill a site's row of `distance`, once."""
    row, distance = source * len(net.below), net.distance
    distance[row + source] = 0.0
    size = begin(net.heap, source)
    while size:
        label, site, size = pop(net.heap, size)
        if label == distance[row + site]:
            for at in range(net.sites[site].first, net.sites[site + 1].first):
                arc = net.arcs[at]
                if net.installed[arc.link] and label + arc.unit < distance[row + arc.to]:
                    distance[row + arc.to] = label + arc.unit
                    size = push(net.heap, size, label + arc.unit, arc.to)


@inner
def _repair(net: Transit, source: int, tail: int, top: int, unit: float) -> int:
    """Label the sites that `source` reached by a removed arc from `tail` to `top`; count them."""
    sites, arcs, distance, row = net.sites, net.arcs, net.distance, source * len(net.below)
    if distance[row + top] >= FAR or distance[row + tail] + unit > distance[row + top] * _TIE:
        return 0
    net.below[0], sites[top].marked = top, 1
    count, done, size = 1, 0, 0
    while done < count:
        site = net.below[done]
        done += 1
        for at in range(sites[site].first, sites[site + 1].first):
            arc = arcs[at]
            tight = distance[row + site] + arc.unit <= distance[row + arc.to] * _TIE
            if tight and net.installed[arc.link] and not sites[arc.to].marked:
                net.below[count], sites[arc.to].marked = arc.to, 1
                count += 1
    for i in range(count):
        site = net.below[i]
        label = 0.0 if site == source else FAR
        for at in range(sites[site].first, sites[site + 1].first):
            arc = arcs[at]
            if not sites[arc.to].marked and net.installed[arc.link]:
                label = lesser(label, distance[row + arc.to] + arc.unit)
        sites[site].label = label
        if label < FAR:
            size = push(net.heap, size, label, site)
    while size:
        label, site, size = pop(net.heap, size)
        if label == sites[site].label:
            for at in range(sites[site].first, sites[site + 1].first):
                arc = arcs[at]
                other = sites[arc.to]
                if other.marked and label + arc.unit < other.label and net.installed[arc.link]:
                    other.label = label + arc.unit
                    size = push(net.heap, size, other.label, arc.to)
    for i in range(count):
        sites[net.below[i]].marked = 0
    return count


@entry
def detours(
    net: Transit, index: int, limit: float, pairs: Ints, extras: Floats
) -> tuple[float, int]:
    """What routing would cost more without a link; it stops adding up at `limit`.

    As far as there is room, it lists the pairs of sites that would pay, and how much. It also
    returns how many it has listed.
    """
    link, count, total, listed = net.links[index], len(net.below), 0.0, 0
    net.installed[index] = False
    for source in range(count):
        if total >= limit:
            break
        # By symmetry these two rows say which sources use the link, and they are in the cache.
        if net.distance[link.a * count + source] > net.distance[link.b * count + source] * _TIE:
            continue
        for i in range(_repair(net, source, link.a, link.b, link.unit)):
            site = net.below[i]
            cell = source * count + site
            longer = net.sites[site].label - net.distance[cell] * _TIE
            if longer > 0 and net.volume[cell]:
                total += longer * net.volume[cell]
                if listed < len(pairs):
                    pairs[listed] = cell if source < site else site * count + source
                    extras[listed] = longer * net.volume[cell]
                    listed += 1
    net.installed[index] = True
    return total, listed


@entry
def remove(net: Transit, index: int) -> None:
    link, count = net.links[index], len(net.below)
    net.installed[index] = False
    for source in range(count):
        for top in (link.a, link.b):
            for i in range(_repair(net, source, link.a + link.b - top, top, link.unit)):
                net.distance[source * count + net.below[i]] = net.sites[net.below[i]].label


@entry
def shortcut(net: Transit, index: int, install: bool) -> float:
    """What routing would cost less with a link."""
    link, count, distance = net.links[index], len(net.below), net.distance
    a, b, far, total = link.a * count, link.b * count, 0, 0.0
    for site in range(count):
        if distance[b + site] + link.unit < distance[a + site]:
            net.below[far], net.sites[far].label = site, distance[b + site] + link.unit
            far += 1
    for source in range(count):
        lead, row = distance[a + source], source * count
        if lead + link.unit < distance[b + source]:
            for i in range(far):
                site, length = net.below[i], lead + net.sites[i].label
                if length < distance[row + site]:
                    total += (distance[row + site] - length) * net.volume[row + site]
                    if install:
                        distance[row + site] = distance[site * count + source] = length
    net.installed[index] = install
    return total
