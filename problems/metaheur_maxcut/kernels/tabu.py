"""A tabu walk whose step costs the flipped node's degree times log n, not n."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, kernel, uniform
from metaheur_maxcut.kernels.flips import Adjacency, Floats, Sides, flip

Integers = NDArray[np.int64]
Progress = tuple[int, int, float, float, float]
FREE, TABU = 0, 1


class Walk(NamedTuple):
    """What a walk keeps between kernel calls.

    Attributes:
        trees: Tournaments of the FREE and of the TABU nodes' gains: node v is leaf n + v, and
            place p holds the larger of places 2p and 2p + 1.
        freed_at: The step at which each node is freed; 0 if it is free.
        recent: The nodes flipped last, in a ring by step.
        due: For each step of the ring, a place in `recent` that is freed then, or -1.
        next_due: For each place in `recent`, another that is freed with it, or -1.
        best: The sides at the best point.
        strayed: The first n nodes flipped since then, so that a new best need not copy all.
    """

    trees: Floats
    freed_at: Integers
    recent: Integers
    due: Integers
    next_due: Integers
    best: Sides
    strayed: Integers


def begin(sides: Sides, gains: Floats, longest_tenure: int) -> Walk:
    size = len(sides)
    trees = np.full((2, 2 * size), -np.inf)
    _enter_all(trees, gains)
    rings = (np.full(longest_tenure + 2, -1, np.int64) for _ in range(3))
    recent, due, next_due = rings
    freed_at, strayed = np.zeros(size, np.int64), np.zeros(size, np.int64)
    return Walk(trees, freed_at, recent, due, next_due, sides.copy(), strayed)


@kernel
def _enter_all(trees: Floats, gains: Floats) -> None:
    for node in range(len(gains)):
        _enter(trees, FREE, node, gains[node])


@kernel(inline="always")
def _enter(trees: Floats, kind: int, node: int, gain: float) -> None:
    place = trees.shape[1] // 2 + node
    while place and trees[kind, place] != gain:
        trees[kind, place] = gain
        gain = max(gain, trees[kind, place ^ 1])
        place >>= 1


@kernel(inline="always")
def _winner(trees: Floats, kind: int, stream: NDArray[np.uint64]) -> int:
    size, place, top = trees.shape[1] // 2, 1, trees[kind, 1]
    coins = int(uniform(stream) * 2**32)
    while place < size:
        place = 2 * place + (coins & 1)
        place ^= trees[kind, place] != top
        coins >>= 1
    return int(place - size)


@kernel
def advance(
    graph: Adjacency,
    sides: Sides,
    gains: Floats,
    walk: Walk,
    at: Progress,
    last_step: int,
    patience: int,
    tenure: tuple[int, int],
    noise: Floats,
    stream: NDArray[np.uint64],
) -> Progress:
    """Walk on from `at`: the step, the best's step, the gain, the best's gain, and its rounding."""
    step, best_step, total, most, doubt = at
    trees, freed_at, recent, due, next_due, best, strayed = walk
    while step < last_step and step - best_step < patience:
        step += 1
        now = step % len(due)
        while due[now] >= 0:
            node, due[now] = recent[due[now]], next_due[due[now]]
            if freed_at[node] == step:
                freed_at[node] = 0
                _enter(trees, TABU, node, -np.inf)
                _enter(trees, FREE, node, gains[node])

        aspires = trees[TABU, 1] > max(trees[FREE, 1], most + doubt - total)
        node = _winner(trees, TABU if aspires or trees[FREE, 1] == -np.inf else FREE, stream)
        total, doubt = total + flip(graph, sides, gains, node), max(doubt, noise[node])
        freed_at[node] = step + 1 + tenure[0] + below(stream, tenure[1] - tenure[0] + 1)
        then = freed_at[node] % len(due)
        recent[now], next_due[now], due[then] = node, due[then], now
        _enter(trees, FREE, node, -np.inf)
        _enter(trees, TABU, node, gains[node])
        for edge in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[edge]
            _enter(trees, int(freed_at[other] > 0), other, gains[other])

        since = step - best_step
        if since <= len(sides):
            strayed[since - 1] = node
        if total > most + doubt:
            for index in range(min(since, len(sides))):
                node = strayed[index] if since <= len(sides) else index
                best[node] = sides[node]
            best_step, most = step, total
    return step, best_step, total, most, doubt
