"""A tour as one array of three rows: the cities in order, each city's position, and who is awake.

A city wakes when one of its edges changes; Lin-Kernighan starts from waking cities alone.
"""

from __future__ import annotations

from metaheur_tsp.kernels import inlined, lean
from metaheur_tsp.kernels.distances import Cities

ORDER, POSITION, AWAKE = range(3)


@inlined
def beside(ring: Cities, city: int, way: int) -> int:
    """The city after `city` if `way` is 1, or before it if -1."""
    at = ring[POSITION, city] + way
    return int(ring[ORDER, 0 if at == ring.shape[1] else at])


@inlined
def steps(ring: Cities, start: int, end: int, way: int) -> int:
    """How many edges lead from `start` to `end` this way round."""
    count = (ring[POSITION, end] - ring[POSITION, start]) * way
    return int(count + ring.shape[1] if count < 0 else count)


@lean
def is_tour(ring: Cities, fixed: Cities) -> bool:
    size = len(fixed)
    sound = ring.shape[1] == size
    for at, city in enumerate(ring[ORDER]):
        sound = sound and 0 <= city < size and ring[POSITION, city] == at
        for other in fixed[city if sound else 0]:
            sound = sound and (other < 0 or abs(ring[POSITION, other] - at) in (1, size - 1))
    return bool(sound)


@lean
def exchange(ring: Cities, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d, which point the same way round, by a-c and b-d."""
    size = ring.shape[1]
    if beside(ring, a, 1) != b:
        a, b, c, d = d, c, b, a
    inside = steps(ring, b, c, 1) + 1
    if 2 * inside > size:
        b, c, inside = d, a, size - inside
    left, right = int(ring[POSITION, b]), int(ring[POSITION, c])
    for _ in range(inside // 2):
        one, other = ring[ORDER, left], ring[ORDER, right]
        ring[ORDER, left], ring[ORDER, right] = other, one
        ring[POSITION, other], ring[POSITION, one] = left, right
        left = left + 1 if left + 1 < size else 0
        right = right - 1 if right else size - 1
