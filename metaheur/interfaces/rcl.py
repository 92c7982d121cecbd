from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.interfaces.part import Part, optional


class Rule(NamedTuple):
    """An RCL as three numbers, which kernels can follow with `metaheur.compiled.select`.

    Keep the candidates within `alpha` of the range of costs from the best; of those the `size`
    best (0: all; the lower index wins a tie); pick one with weight `rank ** -bias`.
    """

    alpha: float = 1.0
    size: int = 0
    bias: float = 0.0

    @property
    def blind(self) -> bool:
        """Whether the choice is uniform over all candidates, so that no cost need be computed."""
        return self.alpha >= 1 and not self.size and not self.bias


class RCL(Part, ABC):
    """A restricted candidate list: the rule that picks the next element of a construction."""

    @abstractmethod
    def select(self, costs: NDArray[np.float64], rng: np.random.Generator, /) -> int:
        """The index of the chosen candidate. Lower costs are better here, whatever the problem."""

    @optional("select")
    def rule(self) -> Rule:
        """Fast tier: the same choice as a `Rule`, which lets a construction use its `fill`."""
        raise NotImplementedError

    def draw(self, rng: np.random.Generator, /) -> RCL:
        """The RCL to use throughout one construction. By default, this one."""
        return self

    @optional()
    def learn(self, outcomes: Sequence[tuple[Any, float]], /) -> RCL:
        """The RCL for the next `period` iterations (an attribute; 20 if there is none).

        Each outcome is what `draw` returned and the cost that it led to, lower being better.
        """
        raise NotImplementedError
