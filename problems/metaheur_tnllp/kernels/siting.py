"""Moving and opening transit nodes. Access nodes follow where that pays, so each is a large move.

`head.setting` says how many of a site's cheapest links lead to the sites that count as near.
"""

from __future__ import annotations

from metaheur_tnllp.kernels.distances import price
from metaheur_tnllp.kernels.links import link_between, toggle
from metaheur_tnllp.kernels.moves import add_option
from metaheur_tnllp.kernels.rehoming import rehome
from metaheur_tnllp.kernels.scalars import lesser, whole
from metaheur_tnllp.kernels.workspace import Workspace, shared


@shared
def _attract(work: Workspace, site: int) -> None:
    node = work.nodes[site]
    for at in range(node.first_access, work.nodes[site + 1].first):
        if node.degree and not work.seen[work.arcs[at].link]:
            rehome(work, work.arcs[at].to, site)


@shared
def offer_moves(work: Workspace, unit: int, _: int) -> float:
    head, count = work.head[0], 0
    site = head.access + unit
    node = work.nodes[site]
    if not node.degree:
        return 0.0
    for at in range(node.first, lesser(node.first_access, node.first + whole(head.setting))):
        count = add_option(work, count, site, work.arcs[at].to)
    if not count:
        for other in range(head.access, head.access + head.sites):
            if other != site:
                count = add_option(work, count, site, other)
    return count


@shared
def move_node(work: Workspace, site: int, to: int) -> float:
    head, nodes = work.head[0], work.nodes
    head.stamp += 1
    while nodes[site].degree:
        other = work.held[nodes[site].first].to
        toggle(work, work.held[nodes[site].first].link)
        link = link_between(work, other, to)
        if to != site and link >= 0 and not work.seen[link]:
            toggle(work, link)
        nodes[other].stamp = head.stamp
    # The busiest nodes come last: the others may yet leave a site that those must reach.
    for access in range(head.access - 1, -1, -1):
        if nodes[access].stamp == head.stamp:
            rehome(work, access, 0)
    _attract(work, to)
    return price(work)


@shared
def offer_openings(work: Workspace, unit: int, _: int) -> float:
    """A move is the site and a link: one of its own to add, or an installed one to split."""
    head, nodes = work.head[0], work.nodes
    site = head.access + unit
    node, count, anchors = nodes[site], 0, 0
    if node.degree:
        return 0.0
    head.stamp += 1
    for at in range(node.first, node.first_access):
        near = nodes[work.arcs[at].to]
        if near.degree and anchors < head.setting:
            anchors += 1
            near.stamp = head.stamp
            count = add_option(work, count, site, work.arcs[at].link)
            for i in range(near.first, near.first + near.degree):
                other = work.held[i].to
                unlisted = other >= head.access and nodes[other].stamp != head.stamp
                if unlisted and link_between(work, other, site) >= 0:
                    count = add_option(work, count, site, work.held[i].link)
    for access in range(0 if count else head.access):
        if link_between(work, access, site) >= 0:
            return add_option(work, 0, site, link_between(work, access, site))
    return count


@shared
def open_node(work: Workspace, site: int, index: int) -> float:
    if work.seen[index]:
        toggle(work, link_between(work, work.links[index].a, site))
        toggle(work, link_between(work, work.links[index].b, site))
    toggle(work, index)
    _attract(work, site)
    return price(work)


@shared
def offer_hub(work: Workspace, unit: int, _: int) -> float:
    site = work.head[0].access + unit
    node = work.nodes[site]
    if node.first < node.first_access or node.first == work.nodes[site + 1].first:
        return 0.0
    return add_option(work, 0, site, 0)


@shared
def switch_hub(work: Workspace, site: int, _: int) -> float:
    if work.nodes[site].degree:
        return move_node(work, site, site)
    if not offer_openings(work, site - work.head[0].access, 0):
        return price(work)
    return open_node(work, site, work.options[1])
