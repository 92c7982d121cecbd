"""Runs models written to the ROAR-NET API, unchanged. It does not need `roar-net-api` itself."""

from metaheur_roar.construction import RoarConstruction
from metaheur_roar.neighbourhood import RoarNeighbourhood
from metaheur_roar.problem import RoarProblem, RoarSolution
from metaheur_roar.ruin import RoarRuin

__all__ = ["RoarConstruction", "RoarNeighbourhood", "RoarProblem", "RoarRuin", "RoarSolution"]
