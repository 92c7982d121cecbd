"""One shortest path for each pair, and the links that this leaves idle."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import Flags
from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.distances import grow_tree, price
from metaheur_tnllp.kernels.lanes import LANES
from metaheur_tnllp.kernels.links import load_links, store_links, toggle
from metaheur_tnllp.kernels.scalars import greater
from metaheur_tnllp.kernels.workspace import Workspace, shared


@shared
def _count_hubs(work: Workspace, start: int, end: int, change: int) -> None:
    """Count one more or one fewer user on each link of the path between two sites."""
    head, nodes = work.head[0], work.nodes
    if nodes[start].tree_at != head.epoch:
        grow_tree(work, start)
    while end != start:
        link = work.links[work.trees[nodes[start].slot * head.stride + nodes[end].slot]]
        link.users += change
        end = link.a + link.b - end


@shared
def _reroute(work: Workspace, first: int, last: int) -> None:
    """Route the pairs in a range of `members` again, or all pairs afresh if `first` is -1."""
    head, nodes, held, links = work.head[0], work.nodes, work.held, work.links
    afresh, stride, width = first < 0, head.stride, head.width
    for i in range(greater(first, 0), last):
        index = i if afresh else work.members[i]
        if index < 0:
            continue
        pair = work.pairs[index]
        origin, target = nodes[pair.origin], nodes[pair.target]
        leave, enter = target.first, origin.first
        if target.degree > 1:
            best = np.inf
            for at in range(target.first, target.first + target.degree):
                length = work.reach[nodes[held[at].to].slot * width + pair.origin] + held[at].unit
                leave, best = (at, length) if length < best else (leave, best)
        end = held[leave].to
        if origin.degree > 1:
            best, column = np.inf, nodes[end].slot
            for at in range(origin.first, origin.first + origin.degree):
                length = work.between[nodes[held[at].to].slot * stride + column] + held[at].unit
                enter, best = (at, length) if length < best else (enter, best)
        start = held[enter].to
        if not afresh:
            if pair.inlet == held[enter].link and pair.outlet == held[leave].link:
                continue
            links[pair.inlet].users -= 1
            links[pair.outlet].users -= 1
            hub = nodes[pair.start].slot * stride + nodes[pair.end].slot
            work.hubs[hub] -= 1
            if not work.hubs[hub]:
                _count_hubs(work, pair.start, pair.end, -1)
        pair.inlet, pair.outlet, pair.start, pair.end = (
            held[enter].link,
            held[leave].link,
            start,
            end,
        )
        links[pair.inlet].users += 1
        links[pair.outlet].users += 1
        hub = nodes[start].slot * stride + nodes[end].slot
        work.hubs[hub] += 1
        if work.hubs[hub] == 1:
            _count_hubs(work, start, end, 1)
    head.ticks += 12 * (last - first)


@shared
def route(work: Workspace) -> None:
    """Bring the routes of a feasible set of links up to date; an idle link has no `users`."""
    price(work)
    head, nodes = work.head[0], work.nodes
    afresh = head.routed_at != head.epoch
    if afresh:
        head.routed_at = head.epoch
        for hub in range(head.open * head.stride):
            work.hubs[hub] = 0
        for link in range(len(work.links)):
            work.links[link].users = 0
        head.ticks += len(work.links) + head.open * head.stride // 8
        _reroute(work, -1, len(work.pairs))
    for access in range(head.access):
        if nodes[access].routed_at != head.epoch:
            nodes[access].routed_at = head.epoch
            if not afresh:
                first, last = nodes[access].first_block, nodes[access + 1].first_block
                _reroute(work, first * LANES, last * LANES)


@shared
def drop_idle(work: Workspace) -> float:
    """Remove the idle links, if all demands are served; return the cost."""
    head, nodes, dropped = work.head[0], work.nodes, True
    while dropped and price(work) < np.inf:  # Among ties, dropping a link may idle another.
        route(work)
        dropped = False
        for slot in range(head.open):
            site = nodes[nodes[slot].site]
            for at in range(site.first + site.degree - 1, site.first - 1, -1):
                if not work.links[work.held[at].link].users:
                    toggle(work, work.held[at].link)
                    dropped = True
    return price(work)


@shared
def weigh_links(work: Workspace) -> None:
    """Bring the `load` of the installed transit links up to date."""
    head, nodes = work.head[0], work.nodes
    if head.loaded:
        return
    route(work)
    head.loaded = 1
    for index in range(head.first_transit, len(work.links)):
        work.links[index].load = 0.0
    for index in range(len(work.pairs)):
        pair = work.pairs[index]
        row, site = nodes[pair.start].slot * head.stride, pair.end
        while site != pair.start:
            link = work.links[work.trees[row + nodes[site].slot]]
            link.load += pair.volume
            site = link.a + link.b - site
    head.ticks += 15 * len(work.pairs) + len(work.links)


@entry
def tidy(work: Workspace, installed: Flags) -> None:
    load_links(work, installed)
    drop_idle(work)
    store_links(work, installed)


@entry
def trace(
    work: Workspace, installed: Flags, starts: NDArray[np.int64], steps: NDArray[np.int32]
) -> int:
    """Write each pair's links, from its higher end, to `steps`; return the room that they need."""
    load_links(work, installed)
    route(work)
    nodes, size = work.nodes, 0
    for index in range(len(work.pairs)):
        pair = work.pairs[index]
        row, site, link = nodes[pair.start].slot * work.head[0].stride, pair.target, pair.outlet
        while True:
            if size < len(steps):
                steps[size] = link
            size += 1
            site = work.links[link].a + work.links[link].b - site
            if site == pair.origin:
                break
            link = pair.inlet if site == pair.start else work.trees[row + nodes[site].slot]
        starts[index + 1] = size
    return size
