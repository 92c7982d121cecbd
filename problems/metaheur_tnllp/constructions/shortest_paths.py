from __future__ import annotations

import attrs
import numpy as np

from metaheur import Construction
from metaheur_tnllp.design import Design
from metaheur_tnllp.network import Network


@attrs.frozen
class ShortestPaths(Construction):
    """Build every demand's shortest path, whatever its fixed costs. There is nothing to choose.

    On a sparse network that carries much traffic, this is close to the best design.
    """

    def start(self, network: Network, rng: np.random.Generator) -> Design:
        design = Design(np.ones(len(network.ends), np.bool_))
        network.tidy(design)
        return design

    def candidates(self, network: Network, partial: Design) -> tuple[range, list[float]]:
        return range(0), []

    def add(self, network: Network, partial: Design, element: object) -> None:
        raise ValueError("shortest-paths has no candidates")
