"""Links without which a demand would have no path. Sparse designs consist of little else."""

from __future__ import annotations

from metaheur_tnllp.kernels.compiling import inner
from metaheur_tnllp.kernels.scalars import lesser, whole
from metaheur_tnllp.kernels.workspace import Workspace, shared


@shared
def survey(work: Workspace) -> None:
    """Number the nodes depth first, by Tarjan's method. Access nodes relay here: that is safe."""
    head, nodes = work.head[0], work.nodes
    if head.surveyed:
        return
    head.surveyed, clock = 1, 0
    for index in range(len(nodes)):
        nodes[index].entered = 0
    for root in range(head.access):
        index = -1 if nodes[root].entered else root
        if index >= 0:
            nodes[root].parent = -1
        while index >= 0:
            node = nodes[index]
            if not node.entered:
                clock += 1
                node.entered, node.low, node.cursor, node.surplus = clock, clock, 0, node.balance
            if node.cursor < node.degree:
                to = work.held[node.first + node.cursor].to
                node.cursor += 1
                if not nodes[to].entered:
                    nodes[to].parent, index = index, to
                elif to != node.parent:
                    node.low = lesser(node.low, nodes[to].entered)
                continue
            node.left, index = clock, node.parent
            if index >= 0:
                nodes[index].low = lesser(nodes[index].low, node.low)
                nodes[index].surplus += node.surplus
    head.ticks += len(nodes) + 15 * clock


@shared
def cut_off(work: Workspace, index: int) -> int:
    """The lower end of an installed link if it is certain that some pair needs it, else -1."""
    survey(work)
    link = work.links[index]
    child = link.a if work.nodes[link.a].entered > work.nodes[link.b].entered else link.b
    node = work.nodes[child]
    bridge = node.entered and node.parent == link.a + link.b - child and node.low == node.entered
    return whole(child if bridge and node.surplus else -1)


@inner
def lies_under(work: Workspace, node: int, top: int) -> bool:
    """Whether `node` is on the side of a bridge that `cut_off` named `top`."""
    return bool(work.nodes[top].entered <= work.nodes[node].entered <= work.nodes[top].left)
