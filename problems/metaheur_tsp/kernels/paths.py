"""A path that grows from its last city. It is a ring whose first `size` cities are visited."""

from __future__ import annotations

import numpy as np

from metaheur_tsp.kernels import lean
from metaheur_tsp.kernels.distances import Atlas, Cities, Floats, distance
from metaheur_tsp.kernels.ring import ORDER, POSITION


@lean
def list_next(atlas: Atlas, ring: Cities, size: int, cities: Cities, lengths: Floats) -> int:
    """Write the cities that may come next, with their distances, and return how many they are."""
    last = ring[ORDER, size - 1]
    for city in atlas.fixed[last]:
        if city >= 0 and ring[POSITION, city] >= size:
            cities[0], lengths[0] = city, distance(atlas, last, city)
            return 1
    count = 0
    # A chain of fixed edges can be entered at its ends only.
    for city in atlas.near[last]:
        if ring[POSITION, city] >= size and atlas.fixed[city, 1] < 0:
            cities[count], lengths[count] = city, distance(atlas, last, city)
            count += 1
    if count:
        return count
    plane, start, least = atlas.plane, atlas.rank[last], np.inf
    for way in (-1, 1):
        for at in range(start + way, ring.shape[1] if way > 0 else -1, way):
            if abs(plane[0, at] - plane[0, start]) >= least:
                break
            if abs(plane[1, at] - plane[1, start]) >= least:
                continue
            city = atlas.by_x[at]
            if ring[POSITION, city] >= size and atlas.fixed[city, 1] < 0:
                length = distance(atlas, last, city)
                if length < least:
                    cities[0], lengths[0], least, count = city, length, length, 1
    return count


@lean
def visit(ring: Cities, size: int, city: int) -> None:
    at, other = ring[POSITION, city], ring[ORDER, size]
    ring[ORDER, size], ring[ORDER, at] = city, other
    ring[POSITION, city], ring[POSITION, other] = size, at
