"""Placing nodes one by one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur import Rule
from metaheur.compiled import kernel, select
from metaheur_maxcut.kernels.flips import Adjacency, Floats, Sides


class Placing(NamedTuple):
    """A partial cut.

    Attributes:
        sides: A placed node's side; for a waiting one, the side that it takes in a tie.
        pull: For each node, its edges' weight to placed nodes on side 0 minus that on side 1.
        order: All nodes, the waiting ones first.
        position: Each node's position in `order`.
        costs: Minus the size of `pull`, by position, for the waiting nodes.
        waiting: One number: how many nodes are not placed.
    """

    sides: Sides
    pull: Floats
    order: NDArray[np.int64]
    position: NDArray[np.int64]
    costs: Floats
    waiting: NDArray[np.int64]


@kernel
def place(graph: Adjacency, partial: Placing, node: int) -> None:
    if partial.pull[node]:
        partial.sides[node] = partial.pull[node] > 0
    partial.waiting[0] -= 1
    _switch(graph, partial, node, 1 - 2 * partial.sides[node])


@kernel
def take_out(graph: Adjacency, partial: Placing, nodes: NDArray[np.int64]) -> None:
    for node in nodes:
        _switch(graph, partial, node, 2 * partial.sides[node] - 1)
        partial.waiting[0] += 1
        partial.sides[node] ^= 1  # In a tie, rebuilding should try the other side.


@kernel
def _switch(graph: Adjacency, partial: Placing, node: int, sign: int) -> None:
    """Move `node` to the border between waiting and placed, and add its pull on its neighbours."""
    _, pull, order, position, costs, waiting = partial
    here, border = position[node], waiting[0]
    displaced = order[border]
    order[here], position[displaced], costs[here] = displaced, here, -abs(pull[displaced])
    order[border], position[node], costs[border] = node, border, -abs(pull[node])
    for edge in range(graph.first[node], graph.first[node + 1]):
        other = graph.neighbour[edge]
        pull[other] += sign * graph.weight[edge]
        costs[position[other]] = -abs(pull[other])


@kernel
def place_many(
    graph: Adjacency, partial: Placing, rule: Rule, count: int, stream: NDArray[np.uint64]
) -> None:
    for _ in range(min(count, partial.waiting[0])):
        chosen = select(rule, partial.costs[: partial.waiting[0]], stream)
        place(graph, partial, partial.order[chosen])
