"""Changing one access node's links. It never relays, so only its own pairs are concerned."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.distances import number_sites, price, update_reach
from metaheur_tnllp.kernels.lanes import LANES, exceeds, least, load, most, spread, store, total
from metaheur_tnllp.kernels.links import link_between, toggle
from metaheur_tnllp.kernels.moves import add_option
from metaheur_tnllp.kernels.scalars import greater, whole
from metaheur_tnllp.kernels.workspace import FAR, GAIN, UNSERVED, Workspace, shared


@shared
def rank_links(work: Workspace, access: int) -> float:
    """Put each partner's best and second best distance in `rows`; return the node's routing cost.

    `reach` must be complete.
    """
    nodes, width, owed = work.nodes, work.head[0].width, spread(0.0)
    node = nodes[access]
    for block in range(node.first_block, nodes[access + 1].first_block):
        start, best, second = work.blocks[block], spread(FAR), spread(FAR)
        for at in range(node.first, node.first + node.degree):
            length = load(work.reach, nodes[work.held[at].to].slot * width + start)
            length += work.held[at].unit
            second, best = least(second, most(best, length)), least(best, length)
        store(work.rows, start, best)
        store(work.rows, width + start, second)
        owed += best * load(work.volume, 2 * block * LANES)
    return float(total(owed))


@shared
def owed_after(work: Workspace, access: int, drop: int, add: int) -> float:
    """After `rank_links`: the node's routing cost without one link and with another, or -1."""
    nodes, links, width, owed = work.nodes, work.links, work.head[0].width, spread(0.0)
    first, last = nodes[access].first_block, nodes[access + 1].first_block
    for block in range(first, last):
        start = work.blocks[block]
        best = load(work.rows, start)
        if drop >= 0:
            length = load(work.reach, nodes[links[drop].b].slot * width + start) + links[drop].unit
            was_best = spread(1.0) - exceeds(length, best)
            best = most(best, load(work.rows, width + start) * was_best)
        if add >= 0:
            length = load(work.reach, nodes[links[add].b].slot * width + start) + links[add].unit
            best = least(best, length)
        owed += best * load(work.volume, 2 * block * LANES)
    work.head[0].ticks += 10 + 4 * (last - first)
    work.head[0].valued += 1
    return float(total(owed))


@shared
def rehome(work: Workspace, access: int, site: int) -> float:
    """Make the node's best move if that gains; with a `site` other than 0, its best move there."""
    head, nodes, links = work.head[0], work.nodes, work.links
    node = nodes[access]
    if node.first_access - node.first == 1 and node.degree and node.volume:
        return 0.0  # It has no choice; spare a sparse network the distances of all partners.
    update_reach(work, head.access)
    saving = 0.0  # The most that dropping a link can save.
    for at in range(node.first, node.first + node.degree):
        end = nodes[work.held[at].to]
        saving = greater(saving, links[work.held[at].link].fixed + end.cost * (end.degree == 1))
    owed = best = -1.0
    dropped = added = -1
    for slot in range(
        nodes[site].slot if site else -1, nodes[site].slot + 1 if site else head.open
    ):
        add, outlay, floor = -1, 0.0, 0.0
        if slot >= 0:
            add = link_between(work, access, nodes[slot].site)
            if add < 0 or work.seen[add]:
                continue
            outlay, shortcut = links[add].fixed, work.reach[slot * head.width + access]
            if outlay >= saving + node.volume * greater(0.0, shortcut - links[add].unit):
                continue
        if owed < 0:
            owed = rank_links(work, access)
            best = owed - GAIN * (owed + saving)
        if add >= 0:
            floor = outlay + owed_after(work, access, -1, add)
            if floor < best:
                best, dropped, added = floor, -1, add
        for at in range(node.first, node.first + node.degree):
            drop, end = work.held[at].link, nodes[work.held[at].to]
            refund = links[drop].fixed + end.cost * (end.degree == 1)
            if floor - refund < best:
                value = outlay - refund + owed_after(work, access, drop, add)
                if value < best:
                    best, dropped, added = value, drop, add
    head.ticks += 4 * head.open
    if added >= 0:
        toggle(work, added)
    if dropped >= 0:
        toggle(work, dropped)
    return whole(added >= 0 or dropped >= 0)


@shared
def offer_rehomings(work: Workspace, access: int, _: int) -> float:
    number_sites(work)
    node, count = work.nodes[access], 0
    if node.first_access - node.first == 1 and node.degree and node.volume:
        return 0.0
    for slot in range(-1, work.head[0].open):
        add = link_between(work, access, work.nodes[slot].site) if slot >= 0 else -1
        if slot >= 0 and (add < 0 or work.seen[add]):
            continue
        if add >= 0:
            count = add_option(work, count, -1, add)
        if add >= 0 or node.degree > 1 or not node.volume:
            for at in range(node.first, node.first + node.degree):
                count = add_option(work, count, work.held[at].link, add)
    return count


@shared
def exchange(work: Workspace, drop: int, add: int) -> float:
    if add >= 0:
        toggle(work, add)
    if drop >= 0:
        toggle(work, drop)
    return price(work)


@entry
def price_rehomings(work: Workspace, moves: NDArray[np.int64], deltas: NDArray[np.float64]) -> None:
    """The deltas of listed moves from the links held, which are feasible."""
    update_reach(work, work.head[0].access)
    links, ranked, owed = work.links, -1, 0.0
    for index in range(len(deltas)):
        drop, add = moves[index, 0], moves[index, 1]
        access, outlay = links[greater(drop, add)].a, links[add].fixed if add >= 0 else 0.0
        if access != ranked:
            ranked, owed = access, rank_links(work, access)
        if drop >= 0:
            end = work.nodes[links[drop].b]
            outlay -= links[drop].fixed + end.cost * (end.degree == 1)
        after = owed_after(work, access, drop, add)
        deltas[index] = after - owed + outlay if after < UNSERVED else np.inf
