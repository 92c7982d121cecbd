"""Simulated annealing and simulated allocation for any problem, as algorithms and as searches."""

from metaheur_baselines.allocation import AllocationSearch, SimulatedAllocation
from metaheur_baselines.annealing import AnnealingSearch, SimulatedAnnealing

__all__ = ["AllocationSearch", "AnnealingSearch", "SimulatedAllocation", "SimulatedAnnealing"]
