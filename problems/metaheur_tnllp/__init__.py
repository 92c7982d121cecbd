"""TNLLP: where to put the transit nodes and links of an MPLS backbone (Mysłek, 2002)."""

from metaheur_tnllp.bounds.branch_and_bound import BranchAndBound
from metaheur_tnllp.bounds.dual_ascent import DualAscent
from metaheur_tnllp.bounds.lagrangian import Lagrangian
from metaheur_tnllp.constructions.demand_allocation import DemandAllocation
from metaheur_tnllp.constructions.link_selection import LinkSelection
from metaheur_tnllp.constructions.shortest_paths import ShortestPaths
from metaheur_tnllp.constructions.slope_scaling import SlopeScaling
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.distances import cost
from metaheur_tnllp.kernels.workspace import Workspace
from metaheur_tnllp.mips.link_path import MipLinkPath
from metaheur_tnllp.mips.node_link import MipNodeLink
from metaheur_tnllp.mips.strong import MipStrong
from metaheur_tnllp.neighbourhoods.flow_shift import FlowShift
from metaheur_tnllp.neighbourhoods.hub_switch import HubSwitch
from metaheur_tnllp.neighbourhoods.link_swap import LinkSwap
from metaheur_tnllp.neighbourhoods.link_switches import LinkOff, LinkOn, LinkSwitch
from metaheur_tnllp.neighbourhoods.node_move import NodeMove
from metaheur_tnllp.neighbourhoods.node_open import NodeOpen
from metaheur_tnllp.neighbourhoods.node_switches import NodeOff, NodeOn
from metaheur_tnllp.neighbourhoods.path_replace import PathReplace
from metaheur_tnllp.neighbourhoods.rehome import Rehome
from metaheur_tnllp.network import Network
from metaheur_tnllp.primed import PrimedGrasp
from metaheur_tnllp.searches.hub_weighting import HubWeighting
from metaheur_tnllp.searches.rewire import Rewire

__all__ = [
    "BranchAndBound",
    "DemandAllocation",
    "Design",
    "DualAscent",
    "FlowShift",
    "HubSwitch",
    "HubWeighting",
    "Lagrangian",
    "LinkOff",
    "LinkOn",
    "LinkSelection",
    "LinkSwap",
    "LinkSwitch",
    "MipLinkPath",
    "MipNodeLink",
    "MipStrong",
    "Network",
    "NodeMove",
    "NodeOff",
    "NodeOn",
    "NodeOpen",
    "PathReplace",
    "PrimedGrasp",
    "Rehome",
    "Rewire",
    "ShortestPaths",
    "SlopeScaling",
    "Workspace",
    "cost",
]
