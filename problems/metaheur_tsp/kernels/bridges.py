"""The double bridge: three segments in a row, from a position on, swap their order."""

from __future__ import annotations

import math

from metaheur.compiled import kernel
from metaheur_tsp.kernels import inlined, lean
from metaheur_tsp.kernels.distances import Atlas, Cities, difference, distance, is_fixed
from metaheur_tsp.kernels.ring import AWAKE, ORDER, exchange


@inlined
def _cut(ring: Cities, position: int) -> tuple[int, int]:
    at = position % ring.shape[1]
    return int(ring[ORDER, at - 1]), int(ring[ORDER, at])


@kernel
def cuts(atlas: Atlas, ring: Cities, start: int, count: int) -> list[int]:
    """Those of so many positions from `start` on that no fixed edge leads to."""
    return [at for at in range(start, start + count) if not is_fixed(atlas, *_cut(ring, at))]


@lean
def bridge(
    atlas: Atlas, ring: Cities, start: int, first: int, second: int, third: int, make: bool
) -> float:
    """The delta, infinite if a fixed edge is cut; with `make`, the move is made too."""
    (a, b), (c, d) = _cut(ring, start), _cut(ring, start + first)
    (e, f), (g, h) = _cut(ring, start + first + second), _cut(ring, start + first + second + third)
    added = removed = 0.0
    for tail, head, new in ((a, b, f), (c, d, h), (e, f, b), (g, h, d)):
        if is_fixed(atlas, tail, head):
            return math.inf
        added, removed = added + distance(atlas, tail, new), removed + distance(atlas, tail, head)
    if make:
        exchange(ring, a, b, g, h)
        exchange(ring, a, g, f, e)
        exchange(ring, g, e, d, c)
        exchange(ring, e, c, b, h)
        for city in (a, b, c, d, e, f, g, h):
            ring[AWAKE, city] = 1
    return difference(added, removed)
