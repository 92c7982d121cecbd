"""TNLLP: where to put the transit nodes and links of an MPLS backbone (Mysłek, 2002)."""

from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.distances import cost
from metaheur_tnllp.kernels.workspace import Workspace
from metaheur_tnllp.network import Network

__all__ = [
    "Design",
    "Network",
    "Workspace",
    "cost",
]
