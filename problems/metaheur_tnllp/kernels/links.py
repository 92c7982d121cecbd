"""Changing the set of links that a workspace holds."""

from __future__ import annotations

from metaheur_tnllp.kernels.compiling import inner
from metaheur_tnllp.kernels.lanes import differ
from metaheur_tnllp.kernels.workspace import Flags, Workspace


@inner
def toggle(work: Workspace, index: int) -> None:
    """Install or remove a link, and mark what that outdates."""
    head, link, held = work.head[0], work.links[index], work.held
    adding = not work.seen[index]
    work.seen[index] = adding
    head.priced = 0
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


@inner
def load_links(work: Workspace, installed: Flags) -> None:
    """Make the workspace hold a design's links."""
    count = len(work.seen)
    if len(installed) != count:
        raise ValueError("the design is not one of this network")
    for start in range(0, count, 64):
        if start + 64 > count or differ(work.seen, installed, start):
            for index in range(start, min(start + 64, count)):
                if work.seen[index] != installed[index]:
                    toggle(work, index)
    work.head[0].ticks += 20 + count // 32


@inner
def store_links(work: Workspace, installed: Flags) -> None:
    """Make a design hold the workspace's links."""
    seen = work.seen
    for index in range(len(seen)):
        installed[index] = seen[index]
