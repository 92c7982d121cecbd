"""Distances over the installed links, and the cost that follows from them."""

from __future__ import annotations

import numpy as np

from metaheur_tnllp.kernels.bundle import Flags
from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.heap import begin, pop, push
from metaheur_tnllp.kernels.lanes import LANES, least, load, spread, store, total
from metaheur_tnllp.kernels.links import load_links
from metaheur_tnllp.kernels.scalars import greater, lesser
from metaheur_tnllp.kernels.workspace import FAR, UNSERVED, Workspace, shared


@shared
def number_sites(work: Workspace) -> None:
    """Give the installed sites their slots; where it pays, find all distances among them."""
    head, nodes, between = work.head[0], work.nodes, work.between
    if head.numbered_at == head.epoch:
        return
    head.numbered_at, count = head.epoch, 0
    for site in range(head.access, len(nodes) - 1):
        if nodes[site].degree:
            nodes[site].slot, nodes[count].site = count, site
            count += 1
    stride = (count + LANES - 1) // LANES * LANES
    head.open, head.stride, head.stale_low, head.stale_high = count, stride, 0, head.access
    head.floyd = count * stride < 400 * lesser(count, 2 * head.origins)
    head.ticks += len(nodes)
    if not head.floyd:
        return
    for at in range(0, count * stride, LANES):
        store(between, at, spread(FAR))
    for slot in range(count):
        node = nodes[nodes[slot].site]
        node.row_at, between[slot * stride + slot] = head.epoch, 0.0
        for at in range(node.first, node.first + node.degree):
            arc = work.held[at]
            if arc.to < head.access:
                break
            between[slot * stride + nodes[arc.to].slot] = arc.unit
    for via in range(count):
        for row in range(0, count * stride, stride):
            lead = between[row + via]
            if lead < FAR:
                for at in range(0, stride, LANES):
                    onward = load(between, via * stride + at) + lead
                    store(between, row + at, least(load(between, row + at), onward))
    head.ticks += count * count * stride // 8


@shared
def grow_tree(work: Workspace, root: int) -> None:
    """Dijkstra's method from an installed site: its row of `trees`, and of `between` if needed."""
    head, nodes = work.head[0], work.nodes
    row, labels = nodes[root].slot * head.stride, work.labels
    for at in range(0, head.stride, LANES):
        store(labels, at, spread(FAR))
    labels[nodes[root].slot] = 0.0
    size = begin(work.heap, root)
    while size:
        label, site, size = pop(work.heap, size)
        node = nodes[site]
        if label > labels[node.slot]:
            continue
        for at in range(node.first, node.first + node.degree):
            arc = work.held[at]
            if arc.to < head.access:
                break
            slot = nodes[arc.to].slot
            if label + arc.unit < labels[slot]:
                labels[slot], work.trees[row + slot] = label + arc.unit, arc.link
                size = push(work.heap, size, label + arc.unit, arc.to)
    if not head.floyd:
        for at in range(0, head.stride, LANES):
            store(work.between, row + at, load(labels, at))
    nodes[root].row_at = nodes[root].tree_at = head.epoch
    head.ticks += 40 * head.open


@shared
def update_reach(work: Workspace, count: int) -> None:
    """Bring `reach` up to date for the first `count` access nodes."""
    head, nodes, held = work.head[0], work.nodes, work.held
    if head.numbered_at != head.epoch:
        number_sites(work)
    low, high = head.stale_low, lesser(head.stale_high, count)
    if low >= high:
        return
    head.stale_low = high
    if high == head.stale_high:
        head.stale_low, head.stale_high = head.access, 0
    for access in range(low, high):
        node = nodes[access]
        if node.column_at == head.epoch:
            continue
        node.column_at = head.epoch
        first, last = node.first, node.first + node.degree
        for at in range(first, last):
            if nodes[held[at].to].row_at != head.epoch:
                grow_tree(work, held[at].to)
        width = head.width
        for start in range(0, head.stride, LANES):
            best = spread(FAR)
            for at in range(first, last):
                row = nodes[held[at].to].slot * head.stride
                best = least(best, load(work.between, row + start) + held[at].unit)
            store(work.labels, start, best)
        for slot in range(head.open):
            work.reach[slot * width + access] = work.labels[slot]
        head.ticks += 10 + 2 * head.open
    head.ticks += high - low


@shared
def price(work: Workspace) -> float:
    """The cost of the links held; infinite if a demand is unserved. It fills `distance`."""
    head, nodes, held = work.head[0], work.nodes, work.held
    if head.priced:
        return float(head.cost)
    update_reach(work, head.origins)
    fixed = routing = 0.0
    for slot in range(head.open):
        site = nodes[nodes[slot].site]
        fixed += site.cost
        for at in range(site.first, site.first + site.degree):
            if held[at].to < nodes[slot].site:
                fixed += work.links[held[at].link].fixed
    for access in range(head.access):
        node, owed = nodes[access], spread(0.0)
        for block in range(node.first_block, nodes[access + 1].first_block):
            start = work.blocks[block]
            if start >= access:
                break
            best = spread(FAR)
            for at in range(node.first, node.first + node.degree):
                row = nodes[held[at].to].slot * head.width
                best = least(best, load(work.reach, row + start) + held[at].unit)
            store(work.distance, block * LANES, best)
            owed += best * load(work.volume, (2 * block + 1) * LANES)
        node.owed = total(owed)
        routing += node.owed
    head.ticks += 4 * len(work.blocks) + 10 * head.access
    head.priced, head.routing = 1, routing
    head.cost = fixed + routing if routing < UNSERVED else np.inf
    return float(head.cost)


@shared
def keep(work: Workspace) -> None:
    """Make the links held the base against which moves are tried."""
    head = work.head[0]
    head.kept_cost = price(work)
    head.kept_routing = head.routing
    for index in range(len(work.seen)):
        work.kept[index] = work.seen[index]
    head.ticks += 20 + len(work.seen) // 32


@shared
def routing_with(work: Workspace, index: int) -> float:
    """The routing cost if a link between two installed sites were added."""
    price(work)
    head, nodes, link = work.head[0], work.nodes, work.links[index]
    update_reach(work, head.access)
    one, other = nodes[link.a].slot * head.width, nodes[link.b].slot * head.width
    unchanged, changed = 0.0, spread(0.0)
    for access in range(head.access):
        near, far = work.reach[one + access], work.reach[other + access]
        lead, row = lesser(near, far) + link.unit, other if near < far else one
        if lead >= greater(near, far):
            unchanged += nodes[access].owed
            continue
        for block in range(nodes[access].first_block, nodes[access + 1].first_block):
            start = work.blocks[block]
            if start >= access:
                break
            best = least(load(work.distance, block * LANES), load(work.reach, row + start) + lead)
            changed += best * load(work.volume, (2 * block + 1) * LANES)
    head.ticks += len(work.blocks) + 3 * head.access
    return float(unchanged + total(changed))


@entry
def cost(work: Workspace, installed: Flags) -> float:
    """The cost of a set of links; infinite if a demand is unserved.

    Only what differs from the set evaluated last is worked out again, so flipping an access link
    and asking again is cheap.
    """
    load_links(work, installed)
    return price(work)
