from __future__ import annotations

import attrs
import numpy as np

from metaheur.compiled import kernel
from metaheur_tsp.kernels.distances import Cities
from metaheur_tsp.kernels.ring import ORDER, POSITION


@attrs.define(eq=False, repr=False)
class Tour:
    """A round trip through all cities. `TSP.tour` makes one.

    Attributes:
        length: Its length, which moves keep up to date.
    """

    _ring: Cities
    length: float

    def __repr__(self) -> str:
        return f"Tour({self.cities})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tour) and self.cities == other.cities

    @property
    def cities(self) -> list[int]:
        """The cities in order, from city 0 towards the lower of its two neighbours."""
        order = np.roll(self._ring[ORDER], -self._ring[POSITION, 0])
        if len(order) > 2 and order[1] > order[-1]:
            order[1:] = order[:0:-1]
        return list(order.tolist())


@kernel
def ring_of(order: Cities) -> Cities:
    """The kernels' form of a permutation, with every city awake."""
    ring = np.ones((3, len(order)), np.int64)
    for at, city in enumerate(order):
        ring[ORDER, at], ring[POSITION, city] = city, at
    return ring
