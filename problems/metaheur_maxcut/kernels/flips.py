"""Cuts and their gains: measuring, flipping and annealing."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, kernel, uniform

Sides = NDArray[np.int8]
Floats = NDArray[np.float64]


class Adjacency(NamedTuple):
    """Node v's edges are those from `first[v]` up to `first[v + 1]`.

    Indices are unsigned, which spares the kernels a check for negative ones.
    """

    first: NDArray[np.uint32]
    neighbour: NDArray[np.uint32]
    weight: Floats


@kernel
def weigh(edges: NDArray[np.int64], weights: Floats, sides: Sides) -> float:
    total = 0.0
    for edge in range(len(edges)):
        total += weights[edge] * (sides[edges[edge, 0]] ^ sides[edges[edge, 1]])
    return total


@kernel
def all_gains(graph: Adjacency, sides: Sides) -> Floats:
    gains = np.zeros(len(sides))
    for node in range(len(sides)):
        for edge in range(graph.first[node], graph.first[node + 1]):
            apart = sides[node] ^ sides[graph.neighbour[edge]]
            gains[node] += (1 - 2 * apart) * graph.weight[edge]
    return gains


@kernel(inline="always")
def flip(graph: Adjacency, sides: Sides, gains: Floats, node: int) -> float:
    """Move a node to the other side; return the gain."""
    gain, side = gains[node], sides[node] ^ 1
    gains[node], sides[node] = -gain, side
    for edge in range(graph.first[node], graph.first[node + 1]):
        other = graph.neighbour[edge]
        gains[other] += (2 - 4 * (side ^ sides[other])) * graph.weight[edge]
    return float(gain)


@kernel
def anneal(
    graph: Adjacency,
    sides: Sides,
    gains: Floats,
    temperature: float,
    steps: int,
    stream: NDArray[np.uint64],
) -> float:
    total, coldness = 0.0, 1 / max(temperature, 1e-100)
    for _ in range(steps):
        node = below(stream, len(sides))
        loss, chance = max(0.0, -gains[node] * coldness), uniform(stream)
        # The first terms of exp(loss) reject most moves without calling it.
        hopeful = chance * (1 + loss * (1 + loss * (0.5 + loss / 6))) < 1
        if hopeful and (loss == 0 or chance < math.exp(-loss)):
            total += flip(graph, sides, gains, node)
    return total
