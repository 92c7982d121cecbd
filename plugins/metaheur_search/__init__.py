"""Searches that serve any problem."""

from metaheur_search.iterated import IteratedLocalSearch
from metaheur_search.relinking import PathRelinking
from metaheur_search.tabu import TabuSearch
from metaheur_search.variable import VariableNeighbourhoodSearch

__all__ = ["IteratedLocalSearch", "PathRelinking", "TabuSearch", "VariableNeighbourhoodSearch"]
