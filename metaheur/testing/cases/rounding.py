from __future__ import annotations

import copy
import math
from typing import Any

import numpy as np

from metaheur.testing.cases.values import floats

_SENTINEL = 1e15  # Larger numbers in an instance stand for infinity, as a rule.


class Rounding:
    """How far two ways of computing a value may differ on one instance.

    The error of a sum follows its largest term, not its result. So the scale is the largest
    number in the instance or objective seen so far.
    """

    def __init__(self, problem: Any, relative: float = 5e-13) -> None:
        self.scale, self._relative = 1.0, relative
        for numbers in floats(problem):
            sizes = np.abs(numbers, dtype=np.float64)
            self.see(float(sizes.max(initial=0.0, where=sizes < _SENTINEL)))
            if numbers.dtype.itemsize < 8:
                self._relative = 1e-5
        self._own_scale = self.scale

    def afresh(self) -> Rounding:
        """The same, before it had seen any value."""
        fresh = copy.copy(self)
        fresh.scale = self._own_scale
        return fresh

    def see(self, value: float) -> None:
        if self.scale < abs(value) < math.inf:
            self.scale = abs(value)

    @property
    def slack(self) -> float:
        """A gain so small that a search may overlook it, or a bound overshoot by it."""
        return max(1e-9, self._relative) * self.scale

    def same(self, one: float, other: float, *, steps: int = 1) -> bool:
        """Whether two values agree, after so many `steps` that each may round."""
        if one == other:
            return True
        relative = self._relative
        if relative < 1e-6 and float(one).is_integer() and float(other).is_integer():
            relative, steps = 1e-14, 1  # Rounding alone hardly ever ends on two whole numbers.
        return abs(one - other) <= relative * steps * self.scale
