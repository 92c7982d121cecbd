from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.interfaces.rcl import RCL, Rule


@jit
@attrs.frozen
class Uniform(RCL):
    """Any candidate, whatever its score: a purely random construction."""

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        return int(rng.integers(len(costs)))

    def rule(self) -> Rule:
        return Rule()
