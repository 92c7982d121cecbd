"""The symmetric travelling salesman problem, with TSPLIB's files and distances."""

from metaheur_tsp.construction import NearestNeighbour
from metaheur_tsp.lin_kernighan import LinKernighan
from metaheur_tsp.neighbourhoods.double_bridge import DoubleBridge
from metaheur_tsp.neighbourhoods.or_opt import OrOpt
from metaheur_tsp.neighbourhoods.two_opt import TwoOpt
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour

__all__ = ["TSP", "DoubleBridge", "LinKernighan", "NearestNeighbour", "OrOpt", "Tour", "TwoOpt"]
