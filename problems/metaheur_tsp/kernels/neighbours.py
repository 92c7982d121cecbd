"""Near cities, found by a scan outwards along the first coordinate."""

from __future__ import annotations

import numpy as np

from metaheur.compiled import kernel
from metaheur_tsp.kernels import lean
from metaheur_tsp.kernels.distances import Atlas, Cities, Floats, distance

REACH = 5000  # Cities looked at on each side, which keeps odd layouts from quadratic time.
ROOM = 2000  # Neighbours a city, over the lists of all lengths that are kept at once.


@kernel
def shelve(atlas: Atlas, ends: Cities, room: Cities, count: int, share: int) -> None:
    """Add lists to `room`: the nearest `share` cities of each quadrant, then the nearest of all.

    Nearest cities alone never lead out of a cluster.
    """
    size, by_x, plane, start = len(atlas.by_x), atlas.by_x, atlas.plane, ends.max()
    if start + size * count > len(room):
        ends[:] = start = 0
    ends[count] = start + size * count
    # Rows 0 to 3 are the quadrants, 4 is the nearest of all, and 5 is the list to be made.
    cities, lengths = np.empty((6, count), np.int64), np.empty((6, count))
    for rank in range(size):
        city = by_x[rank]
        cities[:], lengths[:] = -1, np.inf
        for side in range(2):
            wanted = np.inf
            for step in range(1, min(REACH, size - 1 - rank if side else rank) + 1):
                at = rank + step if side else rank - step
                if abs(plane[0, at] - plane[0, rank]) >= wanted:
                    break
                rise = plane[1, at] - plane[1, rank]
                quadrant, worst = side + 2 * (rise > 0), lengths[4, count - 1]
                worst_there = lengths[quadrant, share - 1] if share else 0.0
                if abs(rise) >= max(worst, worst_there):
                    continue
                length = distance(atlas, city, by_x[at])
                if length < worst:
                    _insert(cities[4], lengths[4], by_x[at], length)
                if length < worst_there:
                    _insert(cities[quadrant], lengths[quadrant], by_x[at], length)
                wanted = lengths[4, count - 1]
                if share:
                    wanted = max(wanted, lengths[side, share - 1], lengths[side + 2, share - 1])
        for row in range(5):
            for at in range(count if row == 4 else share):
                new = cities[row, at] >= 0 and cities[5, count - 1] < 0
                for listed in cities[5]:
                    new = new and listed != cities[row, at]
                if new:
                    _insert(cities[5], lengths[5], cities[row, at], lengths[row, at])
        for at in range(count):
            room[start + city * count + at] = cities[5, at]


@lean
def _insert(cities: Cities, lengths: Floats, city: int, length: float) -> None:
    at = len(cities) - 1
    while at and lengths[at - 1] > length:
        cities[at], lengths[at] = cities[at - 1], lengths[at - 1]
        at -= 1
    cities[at], lengths[at] = city, length
