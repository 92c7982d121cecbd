"""A demand's cheapest path over all links on offer, where installed ones are already paid for."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import Flags, Floats
from metaheur_tnllp.kernels.compiling import entry, inner
from metaheur_tnllp.kernels.heap import begin, pop, push
from metaheur_tnllp.kernels.links import link_between, load_links, store_links, toggle
from metaheur_tnllp.kernels.workspace import FAR, Workspace, shared

LINKS, NODES, GUIDED = 0, 1, 2  # What is charged: new links; new sites too; links' `guide` prices.


@shared
def map_distances(work: Workspace, access: int) -> None:
    """Fill an access node's row of `shortest`."""
    head, nodes, shortest = work.head[0], work.nodes, work.shortest
    if nodes[access].mapped:
        return
    nodes[access].mapped, row = 1, access * head.sites - head.access
    for site in range(head.access, head.access + head.sites):
        shortest[row + site] = FAR
    size = begin(work.heap, access)
    while size:
        label, index, size = pop(work.heap, size)
        if index == access or label == shortest[row + index]:
            for at in range(nodes[index].first, nodes[index].first_access):
                arc = work.arcs[at]
                if label + arc.unit < shortest[row + arc.to]:
                    shortest[row + arc.to] = label + arc.unit
                    size = push(work.heap, size, label + arc.unit, arc.to)
            head.ticks += 30 + 2 * (nodes[index].first_access - nodes[index].first)


@shared
def cheapest(work: Workspace, source: int, target: int, volume: float, charge: int) -> float:
    """The path's price, by A*; `via` then leads back from `target`."""
    map_distances(work, target)
    head, nodes, links = work.head[0], work.nodes, work.links
    head.stamp += 1
    row, best = target * head.sites - head.access, np.inf
    nodes[source].label = 0.0
    size = begin(work.heap, source)
    while size:
        key, index, size = pop(work.heap, size)
        node = nodes[index]
        if key >= best:
            break
        if index != source and key > node.label + volume * work.shortest[row + index]:
            continue
        for i in range(node.degree + node.first_access - node.first):
            paid = i < node.degree
            arc = work.held[node.first + i] if paid else work.arcs[node.first + i - node.degree]
            outlay = 0.0 if paid else links[arc.link].guide if charge == GUIDED else arc.fixed
            if charge != GUIDED and key + outlay >= best:
                break
            if arc.to < head.access:
                continue
            site, ahead = nodes[arc.to], work.shortest[row + arc.to]
            label = node.label + volume * arc.unit + outlay
            label += site.cost if charge and not site.degree else 0.0
            head.ticks += 8
            if ahead >= FAR or label + volume * ahead >= best:
                continue
            if site.stamp != head.stamp or label < site.label:
                site.stamp, site.label, site.via = head.stamp, label, arc.link
                size = push(work.heap, size, label + volume * ahead, arc.to)
                last = link_between(work, target, arc.to)
                if last >= 0:
                    label += volume * links[last].unit
                    if not work.seen[last]:
                        label += links[last].guide if charge == GUIDED else links[last].fixed
                    if label < best:
                        best, nodes[target].via = label, last
    head.ticks += 50
    return best


@inner
def _root(work: Workspace, site: int) -> int:
    nodes = work.nodes
    while nodes[site].parent != site:
        nodes[site].parent = nodes[nodes[site].parent].parent
        site = nodes[site].parent
    return site


@shared
def _join(work: Workspace, index: int) -> None:
    link = work.links[index]
    if link.a >= work.head[0].access:
        work.nodes[_root(work, link.a)].parent = _root(work, link.b)


@shared
def _joined(work: Workspace, one: int, other: int) -> int:
    head, nodes, held = work.head[0], work.nodes, work.held
    head.stamp += 1
    for at in range(nodes[one].first, nodes[one].first + nodes[one].degree):
        nodes[_root(work, held[at].to)].stamp = head.stamp
    for at in range(nodes[other].first, nodes[other].first + nodes[other].degree):
        if nodes[_root(work, held[at].to)].stamp == head.stamp:
            return 1
    return 0


@entry
def repair(work: Workspace, installed: Flags, order: NDArray[np.int64], guide: Floats) -> None:
    """Give each pair in `order` that has no path its cheapest one, at `guide` prices if any."""
    load_links(work, installed)
    nodes, links = work.nodes, work.links
    work.head[0].surveyed = 0  # `parent` now groups the connected sites.
    for index in range(len(nodes)):
        nodes[index].parent = index
    for index in range(len(links)):
        links[index].guide = guide[index] if len(guide) else 0.0
        if installed[index]:
            _join(work, index)
    for index in order:
        pair = work.pairs[index]
        if not _joined(work, pair.origin, pair.target):
            cheapest(work, pair.target, pair.origin, pair.volume, GUIDED if len(guide) else NODES)
            node = pair.origin
            while node != pair.target:
                link = nodes[node].via
                if not work.seen[link]:
                    toggle(work, link)
                    _join(work, link)
                node = links[link].a + links[link].b - node
    store_links(work, installed)
