"""Maximum cut: split a graph's nodes in two so that the edges between the sides weigh most."""

from metaheur_maxcut.construction import PlaceNodes
from metaheur_maxcut.cut import Cut
from metaheur_maxcut.flip import Flip
from metaheur_maxcut.problem import MaxCut

__all__ = ["Cut", "Flip", "MaxCut", "PlaceNodes"]
