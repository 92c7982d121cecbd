"""Adding, dropping and swapping transit links. Each link is two units: to add, then to drop."""

from __future__ import annotations

from metaheur_tnllp.kernels.bridges import cut_off, lies_under
from metaheur_tnllp.kernels.distances import keep, price, routing_with
from metaheur_tnllp.kernels.links import toggle
from metaheur_tnllp.kernels.moves import add_option
from metaheur_tnllp.kernels.scalars import whole
from metaheur_tnllp.kernels.workspace import GAIN, Workspace, shared


@shared
def offer_swaps(work: Workspace, unit: int, thrifty: int) -> float:
    """If `thrifty`, leave out the swaps whose link costs more than all that they could save."""
    head, nodes = work.head[0], work.nodes
    transit = len(work.links) - head.first_transit
    index = head.first_transit + (unit if unit < transit else unit - transit)
    if work.seen[index] != (unit >= transit):
        return 0.0
    link = work.links[index]
    if unit < transit:
        return add_option(work, 0, -1, index) if nodes[link.a].degree * nodes[link.b].degree else 0
    count = add_option(work, 0, index, -1)
    dearest = link.fixed + head.kept_routing + nodes[link.a].cost + nodes[link.b].cost
    for end in (link.a, link.b):
        last = count + head.setting
        for at in range(nodes[end].first, nodes[end].first_access):
            arc = work.arcs[at]
            if count >= last or (thrifty and arc.fixed >= dearest):
                break
            if nodes[arc.to].degree and not work.seen[arc.link]:
                count = add_option(work, count, index, arc.link)
    return count


@shared
def swap_link(work: Workspace, unit: int, _: int) -> float:
    head, links, options = work.head[0], work.links, work.options
    count = whole(offer_swaps(work, unit, 1))
    if not count:
        return 0.0
    drop, best, chosen = options[0], head.kept_cost * (1 - GAIN), -2
    top = cut_off(work, drop) if drop >= 0 else -1
    if top >= 0:  # A bridge must be replaced by a link across the same cut.
        listed, count = count, 0
        for i in range(1, listed):
            link = links[options[2 * i + 1]]
            if lies_under(work, link.a, top) != lies_under(work, link.b, top):
                count = add_option(work, count, drop, options[2 * i + 1])
    if not count or (drop < 0 and links[options[1]].fixed >= head.kept_routing):
        return 0.0
    fixed = head.kept_cost - head.kept_routing
    head.valued += count
    if drop >= 0:
        toggle(work, drop)
        fixed -= links[drop].fixed
    closed = drop >= 0 and not work.nodes[links[drop].a].degree * work.nodes[links[drop].b].degree
    for i in range(count):
        add = options[2 * i + 1]
        if add < 0:
            value = price(work)
        elif closed or not head.floyd:
            toggle(work, add)
            value = price(work)
            toggle(work, add)
        else:
            value = fixed + links[add].fixed + routing_with(work, add)
        if value < best:
            best, chosen = value, add
    if chosen >= 0:
        toggle(work, chosen)
    if chosen > -2:
        keep(work)
    elif drop >= 0:
        toggle(work, drop)
    return whole(chosen > -2)
