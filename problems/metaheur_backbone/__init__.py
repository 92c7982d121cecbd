"""Backbones that survive a cut, in the modules that are sold."""

from metaheur_backbone.bounds.lagrangian import Lagrangian
from metaheur_backbone.construction import DemandAllocation
from metaheur_backbone.design import Design
from metaheur_backbone.mip.algorithm import Mip
from metaheur_backbone.neighbourhoods import (
    LinkCross,
    LinkSwap,
    Rehome,
    Reroute,
    SiteMove,
    SiteOpen,
)
from metaheur_backbone.problem import Backbone
from metaheur_backbone.sift import Sift
from metaheur_backbone.two_stage import TwoStage

__all__ = [
    "Backbone",
    "DemandAllocation",
    "Design",
    "Lagrangian",
    "LinkCross",
    "LinkSwap",
    "Mip",
    "Rehome",
    "Reroute",
    "Sift",
    "SiteMove",
    "SiteOpen",
    "TwoStage",
]
