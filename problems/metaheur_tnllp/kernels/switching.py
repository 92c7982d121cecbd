"""The paper's moves: switch a link or a node, reroute, and let idle links go.

`head.setting` holds the directions that are allowed.
"""

from __future__ import annotations

from metaheur_tnllp.kernels.distances import price, routing_with, update_reach
from metaheur_tnllp.kernels.links import toggle
from metaheur_tnllp.kernels.moves import add_option
from metaheur_tnllp.kernels.rehoming import owed_after, rank_links
from metaheur_tnllp.kernels.routes import drop_idle
from metaheur_tnllp.kernels.scalars import whole
from metaheur_tnllp.kernels.workspace import GAIN, Workspace, shared

OFF, ON = 1, 2


@shared
def offer_link(work: Workspace, index: int, _: int) -> float:
    head, link = work.head[0], work.links[index]
    if not whole(head.setting) & (OFF if work.seen[index] else ON):
        return 0.0
    if not work.nodes[link.b].degree or (link.a >= head.access and not work.nodes[link.a].degree):
        return 0.0  # The only link of a site would be idle.
    return add_option(work, 0, index, 0)


@shared
def _shortens(work: Workspace, index: int) -> int:
    """Whether a new link would make any pair's path shorter."""
    head, link = work.head[0], work.links[index]
    price(work)
    if not head.routing:
        return 0
    if link.a >= head.access:
        return whole(routing_with(work, index) < head.routing * (1 - GAIN))
    update_reach(work, head.access)
    if link.unit >= work.reach[work.nodes[link.b].slot * head.width + link.a]:
        return 0
    owed = rank_links(work, link.a)
    return whole(owed_after(work, link.a, -1, index) < owed * (1 - GAIN))


@shared
def switch_link(work: Workspace, index: int, _: int) -> float:
    if not work.seen[index] and not _shortens(work, index):
        return price(work)
    toggle(work, index)
    return drop_idle(work)


@shared
def offer_node(work: Workspace, unit: int, _: int) -> float:
    head = work.head[0]
    allowed = whole(head.setting) & (OFF if work.nodes[head.access + unit].degree else ON)
    return add_option(work, 0, head.access + unit, 0) if allowed else 0


@shared
def switch_node(work: Workspace, site: int, _: int) -> float:
    node = work.nodes[site]
    if node.degree:
        while node.degree:
            toggle(work, work.held[node.first].link)
        return drop_idle(work)
    last = work.nodes[site + 1].first
    for at in range(node.first, last):
        if work.nodes[work.arcs[at].to].degree:
            toggle(work, work.arcs[at].link)
    for at in range(last - 1, node.first - 1, -1):
        if node.degree > 2 and work.seen[work.arcs[at].link]:
            before = price(work)
            toggle(work, work.arcs[at].link)
            if price(work) > before:
                toggle(work, work.arcs[at].link)
    return drop_idle(work)
