"""2-opt and Or-opt moves. Each joins a city to one on its neighbour list, in some variant.

Bit 0 of a variant is the way from the city to the edge or the segment that goes. The rest is 0 for
2-opt; for Or-opt, bit 1 is the side of the neighbour, and the higher bits are the segment's size.
"""

from __future__ import annotations

import math

from metaheur_tsp.kernels import inlined, lean
from metaheur_tsp.kernels.distances import Atlas, Cities, difference, distance, is_fixed
from metaheur_tsp.kernels.ring import AWAKE, ORDER, POSITION, beside, exchange, steps


@inlined
def ends(ring: Cities, city: int, other: int, variant: int) -> tuple[int, int, int, int]:
    """The cities before a segment, at its end and after it, and the one beside `other`."""
    way = 1 - 2 * (variant & 1)
    if variant < 2:
        after = beside(ring, city, way)
        return after, city, after, beside(ring, other, way)
    at = ring[POSITION, city] + way * (variant // 4 - 1)
    last = int(ring[ORDER, at - ring.shape[1] if at >= ring.shape[1] else at])
    mate = beside(ring, other, 1 - (variant & 2))
    return beside(ring, city, -way), last, beside(ring, last, way), mate


@inlined
def change(atlas: Atlas, ring: Cities, city: int, other: int, variant: int) -> float:
    """The move's delta; infinite if there is no such move."""
    size = variant // 4
    if ring.shape[1] < max(4, size + 3):
        return math.inf
    before, last, after, mate = ends(ring, city, other, variant)
    if is_fixed(atlas, city, before) or is_fixed(atlas, other, mate):
        return math.inf
    added = distance(atlas, city, other)
    removed = distance(atlas, city, before) + distance(atlas, other, mate)
    if not size:
        if other == after or mate == city:
            return math.inf
        return difference(added + distance(atlas, after, mate), removed)
    way = 1 - 2 * (variant & 1)
    inside = min(steps(ring, city, other, way), steps(ring, city, mate, way)) < size
    if inside or is_fixed(atlas, last, after):
        return math.inf
    added += distance(atlas, last, mate) + distance(atlas, before, after)
    return difference(added, removed + distance(atlas, last, after))


@lean
def make(ring: Cities, city: int, other: int, variant: int) -> None:
    before, last, after, mate = ends(ring, city, other, variant)
    for touched in (city, other, before, last, after, mate):
        ring[AWAKE, touched] = 1
    if variant < 2:
        exchange(ring, city, after, other, mate)
        return
    forwards = (variant & 1) == (variant >> 1 & 1)
    left, right = (other, mate) if forwards else (mate, other)
    exchange(ring, before, city, left, right)
    exchange(ring, before, left, after, last)
    if forwards:
        exchange(ring, left, last, city, right)


@lean
def _most_saved(atlas: Atlas, ring: Cities, city: int, first: int, stop: int) -> float:
    """The most that any variant gains at `city`, before it joins the neighbour."""
    most = -math.inf
    for variant in range(first, min(stop, 4 * ring.shape[1])):
        if not variant & 2:
            before, last, after, _ = ends(ring, city, city, variant)
            saved = distance(atlas, city, before)
            if variant > 1:
                saved += distance(atlas, last, after) - distance(atlas, before, after)
            most = max(most, saved)
    return most


@lean
def descend(
    atlas: Atlas, ring: Cities, first: int, stop: int, cities: tuple[int, int]
) -> tuple[float, int]:
    """Make the gaining moves of a range of cities; return their delta, and the moves priced."""
    total, priced = 0.0, 0
    for city in range(*cities):
        saving = _most_saved(atlas, ring, city, first, stop)
        for rank in range(atlas.near.shape[1]):
            other = atlas.near[city, rank]
            ahead, behind = beside(ring, other, 1), beside(ring, other, -1)
            cut = max(distance(atlas, other, ahead), distance(atlas, other, behind))
            if distance(atlas, city, other) - cut >= saving:  # Even if the last new edge is free.
                continue
            priced += stop - first
            for variant in range(first, stop):
                delta = change(atlas, ring, city, other, variant)
                if delta < 0:
                    make(ring, city, other, variant)
                    total += delta
    return total, priced
