"""TNLLP: where to put the transit nodes and links of an MPLS backbone (Mysłek, 2002)."""

from metaheur_tnllp.constructions.link_selection import LinkSelection
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.distances import cost
from metaheur_tnllp.kernels.workspace import Workspace
from metaheur_tnllp.mips.link_path import MipLinkPath
from metaheur_tnllp.mips.node_link import MipNodeLink
from metaheur_tnllp.mips.strong import MipStrong
from metaheur_tnllp.neighbourhoods.flow_shift import FlowShift
from metaheur_tnllp.network import Network

__all__ = [
    "Design",
    "FlowShift",
    "LinkSelection",
    "MipLinkPath",
    "MipNodeLink",
    "MipStrong",
    "Network",
    "Workspace",
    "cost",
]
