"""The kinds of move: which there are at a node, and which links each adds and drops.

A move is a node, two numbers whose meaning depends on the kind, and a variant. -1 is no link.
"""

from __future__ import annotations

from metaheur_backbone.kernels.drafts import activate
from metaheur_backbone.kernels.tables import ACTIVE, CHOICES, Array, Tables, entry, inner, whole

REHOME, LINK_SWAP, LINK_CROSS, SITE_MOVE, SITE_OPEN, REROUTE = range(6)
_NEAR, _NEAREST = 12, 4  # How many new links, or other sites, a node considers.


@entry
def nodes_for(access: int, count: int, kind: int) -> tuple[int, int]:
    """The range of the nodes that have moves of this kind."""
    return 0 if kind in (REHOME, REROUTE) else access, access if kind == REHOME else count


@inner
def _offer(choices: Array, counts: Array, one: int, other: int) -> None:
    if counts[CHOICES] < len(choices):
        choices[counts[CHOICES], 0], choices[counts[CHOICES], 1] = one, other
        counts[CHOICES] += 1


@inner
def _between(nodes: Array, arcs: Array, around: Array, node: int, site: int) -> int:
    for at in range(nodes[node].first + 1, nodes[node].middle):
        if arcs[around[at]].head == site:
            return whole(around[at] >> 1)
    return -1


@inner
def list_choices(t: Tables, kind: int, node: int) -> int:
    """List the moves at a node of a draft just begun, the likeliest first; return how many."""
    nodes, links, arcs, around, choices, counts = (
        t.nodes, t.links, t.arcs, t.around, t.choices, t.counts
    )  # fmt: skip
    counts[CHOICES], seen, none = 0, 0, whole(-1)
    start, middle = nodes[node].first + 1, nodes[node].middle
    if (kind == SITE_OPEN) != (nodes[node].links == 0):
        return 0
    for at in range(start, middle):
        link, head = whole(around[at] >> 1), whole(arcs[around[at]].head)
        built, used = links[link].active, nodes[head].links > 0
        if kind == REROUTE:
            if built and not links[link].indoor:
                _offer(choices, counts, link, none)
        elif kind == SITE_MOVE:
            if at - start < _NEAR:
                _offer(choices, counts, head, none)
        elif kind == SITE_OPEN:
            if used and seen < _NEAREST:
                seen += 1
                _offer(choices, counts, link, none)
                for before in range(start, at):
                    if nodes[arcs[around[before]].head].links:
                        _offer(choices, counts, whole(around[before] >> 1), link)
        elif built:
            if kind != LINK_CROSS:
                _offer(choices, counts, link, none)
        elif used and seen < (_NEAREST if kind == LINK_CROSS else _NEAR):
            seen += 1
            if kind != LINK_CROSS:
                _offer(choices, counts, none, link)
            for own in range(start, middle):
                if not links[around[own] >> 1].active:
                    continue
                if kind != LINK_CROSS:
                    _offer(choices, counts, whole(around[own] >> 1), link)
                    continue
                for far in range(nodes[head].first + 1, nodes[head].middle):
                    if links[around[far] >> 1].active:
                        _offer(choices, counts, whole(around[own]), whole(around[far]))
    if kind in (SITE_MOVE, SITE_OPEN):
        _offer(choices, counts, none, none)
    return counts[CHOICES]  # type: ignore[no-any-return]


@inner
def add(links: Array, active: Array, counts: Array, link: int) -> None:
    if link >= 0 and not links[link].active:
        activate(links, active, counts, link)
        links[link].added = True


@inner
def _drop_between(t: Tables, one: int, other: int) -> bool:
    link = _between(t.nodes, t.arcs, t.around, one, other)
    if link < 0 or not t.links[link].active:
        return False
    t.links[link].dropped = True
    return True


@inner
def _attract(t: Tables, site: int, most: int, keep: bool) -> None:
    """Link the nearest access nodes that have a longer link; in its place, unless they `keep`."""
    last = t.counts[ACTIVE] + most
    for at in range(t.nodes[site].middle, t.nodes[site].end):
        if t.counts[ACTIVE] >= last:
            break
        link, node = whole(t.around[at] >> 1), t.nodes[t.arcs[t.around[at]].head]
        if t.links[link].active:
            continue
        for own in range(node.middle - 1, node.first, -1):
            other = t.links[t.around[own] >> 1]
            if t.around[own] >> 1 == link:
                break
            if other.active and not other.dropped and not other.added:
                add(t.links, t.active, t.counts, link)
                other.dropped = not keep
                if not t.links[link].indoor:
                    break


@inner
def _vacate(t: Tables, site: int, heir: int) -> None:
    """Drop a site's links. Sites link to `heir` instead, access nodes to their nearest site."""
    nodes, links, arcs, around = t.nodes, t.links, t.arcs, t.around
    for at in range(nodes[site].first + 1, nodes[site].end):
        link, other = whole(around[at] >> 1), whole(arcs[around[at]].head)
        if not links[link].active:
            continue
        links[link].dropped = True
        if other >= t.access:
            add(links, t.active, t.counts, _between(nodes, arcs, around, other, heir))
            continue
        for own in range(nodes[other].first + 1, nodes[other].middle):
            head = arcs[around[own]].head
            staying = head != site and (head == heir or nodes[head].links > 0)
            if staying and not links[around[own] >> 1].active:
                add(links, t.active, t.counts, whole(around[own] >> 1))
                break


@inner
def edit(t: Tables, kind: int, node: int, one: int, other: int, variant: int) -> None:
    """Mark the links that a move adds and drops."""
    nodes, links, arcs, around = t.nodes, t.links, t.arcs, t.around
    if kind == LINK_CROSS:
        links[one >> 1].dropped = links[other >> 1].dropped = True
        near = _between(nodes, arcs, around, node, whole(arcs[other ^ 1].head))
        ends = whole(arcs[one].head), whole(arcs[other].head)
        add(links, t.active, t.counts, near)
        add(links, t.active, t.counts, _between(nodes, arcs, around, ends[0], ends[1]))
    elif kind == SITE_MOVE:
        _vacate(t, node, one)
        if one >= 0 and not nodes[one].links and variant & 1 == 0:
            _attract(t, one, t.access, variant < 0)
    elif kind == SITE_OPEN:
        add(links, t.active, t.counts, one)
        add(links, t.active, t.counts, other)
        shape, reach = variant % 3, variant // 3 % 4
        if other >= 0 and shape:
            a = whole(arcs[2 * one].head) + whole(arcs[2 * one + 1].head) - node
            b = whole(arcs[2 * other].head) + whole(arcs[2 * other + 1].head) - node
            _drop_between(t, a, b)
            for at in range(nodes[node].first + 1, nodes[node].middle if shape == 2 else 0):
                c = whole(arcs[around[at]].head)  # The third point of a star.
                if c != a and c != b and (_drop_between(t, a, c) or _drop_between(t, b, c)):
                    add(links, t.active, t.counts, whole(around[at] >> 1))
                    break
        _attract(t, node, reach if 0 < reach < 3 else t.access, reach == 3)
    else:
        if one >= 0:
            links[one].dropped = True
        add(links, t.active, t.counts, other)
