from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.interfaces.part import within
from metaheur.interfaces.rcl import RCL, Rule


@jit
@attrs.frozen
class Alpha(RCL):
    """Any candidate whose score is near enough to the best (Feo and Resende, 1995).

    Attributes:
        alpha: How near, as a fraction of the range of the finite scores: 0 is greedy with random
            ties, 1 is uniform.

    >>> Alpha(0.3).select(np.array([9.0, 1.0, 5.0]), np.random.default_rng())
    1
    """

    alpha: float = attrs.field(default=0.3, validator=within(0, 1))

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        if self.alpha >= 1:
            return int(rng.integers(len(costs)))
        limit, high = costs.min(), costs.max()
        if -np.inf < limit < np.inf:
            if high == np.inf:
                high = costs[costs < np.inf].max()
            limit += self.alpha * (high - limit)
        (near,) = (costs <= limit).nonzero()
        return int(near[rng.integers(len(near))])

    def rule(self) -> Rule:
        return Rule(alpha=float(self.alpha))
