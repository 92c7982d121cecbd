"""Lin-Kernighan chains whose links are sequential 3-opt moves.

As in the literature, t1-t2, t3-t4 and t5-t6 are the edges that go, t2-t3 and t4-t5 come, and t6-t1
closes the tour. The next link takes that closing edge out again.
"""

from __future__ import annotations

import numpy as np

from metaheur.compiled import kernel
from metaheur_tsp.kernels import inlined, lean
from metaheur_tsp.kernels.distances import ROUNDING, Atlas, Cities, distance, is_fixed
from metaheur_tsp.kernels.ring import AWAKE, ORDER, beside, exchange, steps

# How a link reconnects the tour.
NONE, TWO_OPT, TWO_FLIPS, SWAP_SEGMENTS, FLIP_SEGMENTS = range(5)
MOST_EXCHANGES = 3


@kernel
def improve(atlas: Atlas, ring: Cities, depth: int, tries: int) -> tuple[float, int, bool]:
    """Try chains from `tries` waking cities: the delta, the moves priced, and whether all sleep."""
    size = ring.shape[1]
    queue = np.empty(size, np.int64)
    log, added = np.empty((MOST_EXCHANGES * depth, 4), np.int64), np.empty((2 * depth, 2), np.int64)
    head = waiting = 0
    for city in ring[ORDER]:
        if ring[AWAKE, city]:
            queue[waiting] = city
            waiting += 1
    total, priced = 0.0, 0
    while waiting and tries:
        t1 = queue[head]
        head, waiting, tries = (head + 1) % size, waiting - 1, tries - 1
        ring[AWAKE, t1] = 0
        for t2 in (beside(ring, t1, 1), beside(ring, t1, -1)):
            gain, logged, count = _chain(atlas, ring, t1, t2, log, added)
            priced += count
            for entry in range(logged):
                for city in log[entry]:
                    if not ring[AWAKE, city]:
                        ring[AWAKE, city], queue[(head + waiting) % size] = 1, city
                        waiting += 1
            if logged:
                total -= gain
                break
    return total, priced, not waiting


@lean
def _chain(
    atlas: Atlas, ring: Cities, t1: int, t2: int, log: Cities, added: Cities
) -> tuple[float, int, int]:
    """Add links until the tour is shorter, or else undo them: the gain, and the numbers of
    exchanges logged and of moves priced."""
    if is_fixed(atlas, t1, t2):
        return 0.0, 0, 0
    gain, logged = distance(atlas, t1, t2), int(np.int64(0))  # A literal would compile twice.
    least, priced = ROUNDING * gain, 0
    for count in range(0, len(added), 2):
        link, tried = _best_link(atlas, ring, t1, t2, gain, least, added, count)
        (kind, t3, t4, t5, t6, gain), priced = link, priced + tried
        least += ROUNDING * (distance(atlas, t3, t4) + distance(atlas, t5, t6))
        closed = gain - distance(atlas, t6, t1)
        if kind == NONE or (closed <= least and count + 2 == len(added)):
            break
        if kind == SWAP_SEGMENTS:
            logged = _exchange(ring, t1, t2, t3, t4, log, logged)
            logged = _exchange(ring, t1, t3, t6, t5, log, logged)
            logged = _exchange(ring, t3, t5, t2, t4, log, logged)
        elif kind == FLIP_SEGMENTS:
            logged = _exchange(ring, t1, t2, t6, t5, log, logged)
            logged = _exchange(ring, t2, t5, t3, t4, log, logged)
        else:
            logged = _exchange(ring, t1, t2, t4, t3, log, logged)
            if kind == TWO_FLIPS:
                logged = _exchange(ring, t1, t4, t6, t5, log, logged)
        if closed > least:
            return closed, logged, priced
        added[count, 0], added[count, 1], added[count + 1, 0], added[count + 1, 1] = t2, t3, t4, t5
        t2 = t6
    for entry in range(logged - 1, -1, -1):
        exchange(ring, log[entry, 0], log[entry, 2], log[entry, 1], log[entry, 3])
    return 0.0, 0, priced


@lean
def _best_link(
    atlas: Atlas, ring: Cities, t1: int, t2: int, g0: float, least: float, added: Cities, count: int
) -> tuple[tuple[int, int, int, int, int, float], int]:
    """The first link that closes with a gain, or else the one with the most gain while open."""
    way = 1 if beside(ring, t1, 1) == t2 else -1
    best, priced = (NONE, t1, t1, t1, t1, 0.0), 0
    for rank in range(atlas.near.shape[1]):
        t3 = atlas.near[t2, rank]
        g1 = g0 - distance(atlas, t2, t3)
        if g1 <= 0:
            break
        if t3 == t1 or t3 == beside(ring, t2, way):
            continue
        span = steps(ring, t2, t3, way)
        for turn in (-way, way):
            t4 = beside(ring, t3, turn)
            if t4 == t1 or is_fixed(atlas, t3, t4):
                continue
            g2 = g1 + distance(atlas, t3, t4)
            priced += turn != way
            if turn != way and g2 - distance(atlas, t4, t1) > least:
                return (TWO_OPT, t3, t4, t4, t4, g2), priced
            behind = beside(ring, t4, turn)
            for next_rank in range(atlas.near.shape[1]):
                t5 = atlas.near[t4, next_rank]
                g3 = g2 - distance(atlas, t4, t5)
                if g3 <= 0:
                    break
                if t5 in (t1, t3, behind):
                    continue
                inside = steps(ring, t2, t5, way) < span
                for side in (way, -way):
                    if turn != way:
                        kind = TWO_FLIPS if inside == (side == way) else NONE
                    elif side == way:
                        kind = SWAP_SEGMENTS if inside else NONE
                    else:
                        kind = FLIP_SEGMENTS if inside and t5 != t2 else NONE
                    if kind == NONE:
                        continue
                    t6 = beside(ring, t5, side)
                    if is_fixed(atlas, t5, t6):
                        continue
                    g4, priced = g3 + distance(atlas, t5, t6), priced + 1
                    if g4 - distance(atlas, t6, t1) > least:
                        return (kind, t3, t4, t5, t6, g4), priced
                    if g4 > best[5] and not _among(added, count, t5, t6):
                        best = (kind, t3, t4, t5, t6, g4)
    return best, priced


@inlined
def _among(edges: Cities, count: int, a: int, b: int) -> bool:
    found = False
    for edge in range(count):
        tail, head = edges[edge, 0], edges[edge, 1]
        found |= ((tail == a) & (head == b)) | ((tail == b) & (head == a))
    return found


@lean
def _exchange(ring: Cities, a: int, b: int, c: int, d: int, log: Cities, logged: int) -> int:
    exchange(ring, a, b, c, d)
    log[logged, 0], log[logged, 1], log[logged, 2], log[logged, 3] = a, b, c, d
    return logged + 1
