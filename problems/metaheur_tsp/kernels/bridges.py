"""The double bridge: three segments in a row, from a position on, swap their order."""

from __future__ import annotations

import math

from metaheur_tsp.kernels import inlined, lean
from metaheur_tsp.kernels.distances import Atlas, Cities, distance, is_fixed
from metaheur_tsp.kernels.ring import AWAKE, ORDER, exchange


@inlined
def _cut(ring: Cities, position: int) -> tuple[int, int]:
    at = position % ring.shape[1]
    return int(ring[ORDER, at - 1]), int(ring[ORDER, at])


@lean
def bridge(
    atlas: Atlas, ring: Cities, start: int, first: int, second: int, third: int, make: bool
) -> float:
    """The delta, infinite if a fixed edge is cut; with `make`, the move is made too."""
    (a, b), (c, d) = _cut(ring, start), _cut(ring, start + first)
    (e, f), (g, h) = _cut(ring, start + first + second), _cut(ring, start + first + second + third)
    delta = 0.0
    for tail, head, new in ((a, b, f), (c, d, h), (e, f, b), (g, h, d)):
        if is_fixed(atlas, tail, head):
            return math.inf
        delta += distance(atlas, tail, new) - distance(atlas, tail, head)
    if make:
        exchange(ring, a, b, g, h)
        exchange(ring, a, g, f, e)
        exchange(ring, g, e, d, c)
        exchange(ring, e, c, b, h)
        for city in (a, b, c, d, e, f, g, h):
            ring[AWAKE, city] = 1
    return delta
