from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.interfaces.rcl import RCL, Rule


@jit
@attrs.frozen
class Greedy(RCL):
    """The best candidate; of equally good ones, the first.

    >>> Greedy().select(np.array([3.0, 1.0, 1.0]), np.random.default_rng())
    1
    """

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        return int(np.argmin(costs))

    def rule(self) -> Rule:
        return Rule(size=1)
