from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from metaheur.interfaces.part import Part


class Acceptance(Part, ABC):
    """Decides whether a search goes on from a trial solution. Lower costs are better here."""

    def start(self, cost: float, /) -> NDArray[np.float64]:
        """What the rule remembers during one search, which begins at `cost`. By default nothing."""
        return np.empty(0)

    @abstractmethod
    def accepts(
        self,
        trial: float,
        current: float,
        best: float,
        memory: NDArray[np.float64],
        rng: np.random.Generator,
        /,
    ) -> bool:
        """Whether `trial` replaces `current`. It is asked once a step, and may change `memory`.

        `best` is the least cost of this search, the trial's included.
        """
