"""Dual ascent over directed cuts (Wong, 1984): what it costs at least to connect some terminals.

Each step takes the nodes that reach a terminal over saturated arcs, and charges the arcs into that
set until one more is saturated. Small cuts go first (Poggi de Aragão, Uchoa and Werneck, 2001).
"""

from __future__ import annotations

from typing import Annotated

import numpy as np

from metaheur_tnllp.kernels.bundle import Bundle, Floats, Ints, Records, record
from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.heap import HEAP, pop, push
from metaheur_tnllp.kernels.scalars import lesser
from metaheur_tnllp.kernels.workspace import BUDGET

HEAD = record("root waiting stamp", "value")
NODE = record("first active stamp via parent", "bias label")
_LEEWAY = 1.25  # A cut is charged while it is at most this much larger than the smallest.


class Cuts(Bundle):
    head: Annotated[Records, HEAD]
    nodes: Annotated[Records, NODE]  # `first` is where the arcs into it begin.
    tails: Ints  # By arc.
    slack: Floats  # By arc: what is left of its cost.
    inside: Ints
    cut: Ints
    heap: Annotated[Records, HEAP]  # The active terminals, by the size of their last cut.


@entry
def ascend(cuts: Cuts) -> None:
    """Raise `value` until no terminal is `waiting`, or the budget is spent."""
    head, nodes, slack, tails, cut = cuts.head[0], cuts.nodes, cuts.slack, cuts.tails, cuts.cut
    ticks = 0
    while head.waiting and ticks < BUDGET:
        _, terminal, head.waiting = pop(cuts.heap, head.waiting)
        head.stamp += 1
        node = nodes[terminal]
        cuts.inside[0], node.stamp = terminal, head.stamp
        count, done, size, step = 1, 0, 0, 0.0
        while node.active:
            while done < count and node.active:
                member = cuts.inside[done]
                done += 1
                # Another terminal's cuts lie within these, and will serve both.
                if member == head.root or (nodes[member].active and member != terminal):
                    node.active = 0
                for arc in range(nodes[member].first, nodes[member + 1].first):
                    tail = nodes[tails[arc]]
                    if tail.stamp == head.stamp:
                        continue
                    if slack[arc] <= 0:
                        cuts.inside[count], tail.stamp = tails[arc], head.stamp
                        count += 1
                    elif slack[arc] < np.inf:
                        cut[size] = arc
                        size += 1
                ticks += 10 + 5 * (nodes[member + 1].first - nodes[member].first)
            listed, size, step = size, 0, np.inf
            for i in range(listed):
                if nodes[tails[cut[i]]].stamp != head.stamp:
                    cut[size], step = cut[i], lesser(step, slack[cut[i]])
                    size += 1
            if not node.active:
                break
            if head.waiting and size * node.bias > cuts.heap[0].key * _LEEWAY:
                head.waiting = push(cuts.heap, head.waiting, size * node.bias, terminal)
                break
            head.value += step
            node.active = size > 0  # Without any arc into it, the value is infinite.
            for i in range(size):
                slack[cut[i]] -= step
                tail = nodes[tails[cut[i]]]
                if slack[cut[i]] <= 0 and tail.stamp != head.stamp:
                    cuts.inside[count], tail.stamp = tails[cut[i]], head.stamp
                    count += 1
            ticks += 4 * listed


@entry
def grow(cuts: Cuts, costs: Floats, size: int) -> None:
    """Dijkstra's method from the `size` nodes in the heap, against the direction of the arcs.

    The path to an `active` node joins the sources as soon as it is found, and its nodes get the
    `stamp` -1: the tree of Takahashi and Matsuyama (1980).
    """
    nodes = cuts.nodes
    while size:
        label, index, size = pop(cuts.heap, size)
        node = nodes[index]
        if label > node.label:
            continue
        if node.active and node.parent >= 0 and not node.stamp:
            while nodes[index].parent >= 0 and not nodes[index].stamp:
                nodes[index].stamp, nodes[index].label = -1, 0.0
                size = push(cuts.heap, size, 0.0, index)
                index = nodes[index].parent
            continue
        for arc in range(node.first, nodes[index + 1].first):
            other = nodes[cuts.tails[arc]]
            if label + costs[arc] < other.label:
                other.label, other.via, other.parent = label + costs[arc], arc, index
                if size + len(nodes) < len(cuts.heap):  # Outdated items can pile up without limit.
                    size = push(cuts.heap, size, other.label, cuts.tails[arc])
