"""Searches that serve any problem, their parts, and `auto`, which chooses among them."""

from metaheur_search.acceptances import (
    Better,
    LateAcceptance,
    Metropolis,
    RecordToRecord,
    Threshold,
)
from metaheur_search.adaptive import AdaptiveLargeNeighbourhoodSearch
from metaheur_search.automatic import Auto
from metaheur_search.iterated import IteratedLocalSearch
from metaheur_search.relinking import PathRelinking
from metaheur_search.repairs import GreedyRepair, RegretRepair
from metaheur_search.ruins import ContiguousRuin, RandomRuin, RelatedRuin, WorstRuin
from metaheur_search.tabu import TabuSearch
from metaheur_search.variable import VariableNeighbourhoodSearch

__all__ = [
    "AdaptiveLargeNeighbourhoodSearch",
    "Auto",
    "Better",
    "ContiguousRuin",
    "GreedyRepair",
    "IteratedLocalSearch",
    "LateAcceptance",
    "Metropolis",
    "PathRelinking",
    "RandomRuin",
    "RecordToRecord",
    "RegretRepair",
    "RelatedRuin",
    "TabuSearch",
    "Threshold",
    "VariableNeighbourhoodSearch",
    "WorstRuin",
]
