from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.interfaces.part import within
from metaheur.interfaces.rcl import RCL, Rule


@jit
@attrs.frozen
class Cardinality(RCL):
    """Any of the few best candidates (Hart and Shogan, 1987).

    Attributes:
        size: How many.

    >>> Cardinality(2).select(np.array([9.0, 1.0, 5.0]), np.random.default_rng()) in (1, 2)
    True
    """

    size: int = attrs.field(default=3, validator=within(1, 2**62, whole=True))

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        return of_rank(costs, int(rng.integers(min(self.size, len(costs)))))

    def rule(self) -> Rule:
        return Rule(size=int(self.size))


def of_rank(costs: NDArray[np.float64], rank: int) -> int:
    """The index that a stable sort would put at `rank`, in linear time."""
    cost = np.partition(costs, rank)[rank]
    return int(np.flatnonzero(costs == cost)[rank - np.count_nonzero(costs < cost)])
