"""Replacing a key path: a run of transit links through sites that have no other link."""

from __future__ import annotations

import numpy as np

from metaheur_tnllp.kernels.bridges import cut_off, lies_under
from metaheur_tnllp.kernels.distances import price
from metaheur_tnllp.kernels.heap import begin, pop, push
from metaheur_tnllp.kernels.links import toggle
from metaheur_tnllp.kernels.moves import add_option
from metaheur_tnllp.kernels.routes import weigh_links
from metaheur_tnllp.kernels.scalars import whole
from metaheur_tnllp.kernels.workspace import GAIN, Workspace, shared


@shared
def _onward(work: Workspace, site: int, index: int) -> int:
    """The link on which a key path leaves a site that it entered on `index`, or -1 at its end."""
    node, held = work.nodes[site], work.held
    if node.degree != 2 or held[node.first + 1].to < work.head[0].access:
        return -1
    return whole(held[node.first].link + held[node.first + 1].link - index)


@shared
def offer_path(work: Workspace, unit: int, _: int) -> float:
    """A path is named by its lowest link. A ring without a branching node is none."""
    first = work.head[0].first_transit + unit
    if not work.seen[first]:
        return 0.0
    for site in (work.links[first].a, work.links[first].b):
        index = _onward(work, site, first)
        while index >= 0:
            if index <= first:
                return 0.0
            site = work.links[index].a + work.links[index].b - site
            index = _onward(work, site, index)
    return add_option(work, 0, first, 0)


@shared
def _walk(work: Workspace, site: int, index: int) -> int:
    """Stamp the links of a key path on one side of `index`; return its end there."""
    while True:
        index = _onward(work, site, index)
        if index < 0:
            return site
        link = work.links[index]
        link.stamp = work.head[0].stamp
        work.head[0].toll += link.fixed + link.load * link.unit + work.nodes[site].cost
        site = link.a + link.b - site


@shared
def _find_path(work: Workspace, start: int, end: int, flow: float, limit: float) -> int:
    """Whether `flow` can avoid the stamped links for less than `limit`; `via` then leads back."""
    head, nodes = work.head[0], work.nodes
    nodes[start].stamp, nodes[start].label = head.stamp, 0.0
    size = begin(work.heap, start)
    while size:
        label, site, size = pop(work.heap, size)
        node = nodes[site]
        if site == end or label >= limit:
            break
        if label > node.label:
            continue
        for i in range(node.degree + node.first_access - node.first):
            paid = i < node.degree
            arc = work.held[node.first + i] if paid else work.arcs[node.first + i - node.degree]
            if not paid and label + arc.fixed >= limit:
                break
            if arc.to < head.access or work.links[arc.link].stamp == head.stamp:
                continue
            other, length = nodes[arc.to], label + flow * arc.unit
            if not paid:
                inside = other.degree == 2 and arc.to != end  # Of the old path, and so not paid.
                inside = inside and work.links[work.held[other.first].link].stamp == head.stamp
                length += arc.fixed + (other.cost if inside or not other.degree else 0.0)
            if length < limit and (other.stamp != head.stamp or length < other.label):
                other.stamp, other.label, other.via = head.stamp, length, arc.link
                size = push(work.heap, size, length, arc.to)
                limit = length if arc.to == end else limit
            head.ticks += 10
    return whole(nodes[end].stamp == head.stamp)


@shared
def replace_path(work: Workspace, first: int, _: int) -> float:
    """`head.setting` is how many times dearer than the old path the new one may be."""
    if price(work) == np.inf or not work.seen[first]:
        return price(work)
    weigh_links(work)
    head, nodes, link = work.head[0], work.nodes, work.links[first]
    head.stamp += 1
    link.stamp, head.toll = head.stamp, link.fixed + link.load * link.unit
    start, end = _walk(work, link.a, first), _walk(work, link.b, first)
    top = cut_off(work, first)
    if top >= 0:  # A search that fails stays on the side where it began: take the smaller.
        small = 2 * (nodes[top].left - nodes[top].entered) < head.open + head.access
        start, end = (start, end) if lies_under(work, start, top) == small else (end, start)
    limit = head.toll * head.setting * (1 - GAIN)
    if start != end and _find_path(work, start, end, link.load, limit):
        for index in range(head.first_transit, len(work.links)):
            if work.seen[index] and work.links[index].stamp == head.stamp:
                toggle(work, index)
        while end != start:
            index = nodes[end].via
            if not work.seen[index]:
                toggle(work, index)
            end = work.links[index].a + work.links[index].b - end
    return price(work)
