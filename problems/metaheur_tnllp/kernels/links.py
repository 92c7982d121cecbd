"""Changing the set of links that a workspace holds."""

from __future__ import annotations

from metaheur_tnllp.kernels.bundle import Flags
from metaheur_tnllp.kernels.compiling import inner
from metaheur_tnllp.kernels.lanes import differ
from metaheur_tnllp.kernels.scalars import greater, lesser, whole
from metaheur_tnllp.kernels.workspace import Workspace, shared


@shared
def toggle(work: Workspace, index: int) -> None:
    """Install or remove a link, and mark what that outdates."""
    if not 0 <= index < len(work.links):
        return  # A caller's outdated move must not write outside the tables.
    head, link, held = work.head[0], work.links[index], work.held
    adding = not work.seen[index]
    work.seen[index] = adding
    head.priced = head.loaded = head.surveyed = 0
    for end, other in ((link.a, link.b), (link.b, link.a)):
        node = work.nodes[end]
        at = node.first + node.degree
        if adding:
            while at > node.first and held[at - 1].to < other:
                held[at] = held[at - 1]
                at -= 1
            held[at].to, held[at].link, held[at].unit = other, index, link.unit
            node.degree += 1
        else:
            for i in range(node.first, at - 1):
                if held[i].to <= other:
                    held[i] = held[i + 1]
            node.degree -= 1
    if link.a >= head.access or work.nodes[link.b].degree == adding:
        head.epoch += 1
    else:
        work.nodes[link.a].column_at = work.nodes[link.a].routed_at = 0
        head.stale_low = lesser(head.stale_low, link.a)
        head.stale_high = greater(head.stale_high, link.a + 1)


@inner
def load_links(work: Workspace, installed: Flags) -> None:
    """Make the workspace hold a design's links."""
    count = len(work.seen)
    if len(installed) != count:
        raise ValueError("the design is not one of this network")
    for start in range(0, count, 64):
        if start + 64 > count or differ(work.seen, installed, start):
            for index in range(start, lesser(start + 64, count)):
                if work.seen[index] != installed[index]:
                    toggle(work, index)
    work.head[0].ticks += 20 + count // 32


@inner
def store_links(work: Workspace, installed: Flags) -> None:
    """Make a design hold the workspace's links."""
    for index in range(len(installed)):
        installed[index] = work.seen[index]


@inner
def link_between(work: Workspace, node: int, site: int) -> int:
    """The link on offer from any node to a site, or -1."""
    head = work.head[0]
    return whole(work.numbers[node * head.sites + site - head.access] - 1)


@shared
def revert(work: Workspace) -> None:
    """Go back to the links last kept."""
    for start in range(0, len(work.seen), 64):
        if start + 64 > len(work.seen) or differ(work.seen, work.kept, start):
            for index in range(start, lesser(start + 64, len(work.seen))):
                if work.seen[index] != work.kept[index]:
                    toggle(work, index)
    work.head[0].ticks += 20 + len(work.seen) // 32
