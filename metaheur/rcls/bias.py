from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.interfaces.part import within
from metaheur.interfaces.rcl import RCL, Rule
from metaheur.rcls.cardinality import of_rank


@jit
@attrs.frozen
class Bias(RCL):
    """Any candidate, the better ranked the likelier (Bresina, 1996).

    Attributes:
        power: The candidate of rank r has the weight `r ** -power`; 0 is uniform.

    >>> Bias(50).select(np.array([9.0, 1.0, 5.0]), np.random.default_rng(0))
    1
    """

    power: float = attrs.field(default=1.0, validator=within(0))

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        weights = np.cumsum(np.arange(1.0, len(costs) + 1) ** -self.power)
        return of_rank(costs, int(np.searchsorted(weights, rng.random() * weights[-1])))

    def rule(self) -> Rule:
        return Rule(bias=float(self.power))
