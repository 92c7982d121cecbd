"""Weighted set covering, in plain Python and numpy."""

from metaheur_setcover.construction import AddColumns
from metaheur_setcover.cover import Cover
from metaheur_setcover.lagrangian import Lagrangian
from metaheur_setcover.neighbourhoods.drop_column import DropColumn
from metaheur_setcover.neighbourhoods.swap_column import SwapColumn
from metaheur_setcover.problem import SetCover

__all__ = ["AddColumns", "Cover", "DropColumn", "Lagrangian", "SetCover", "SwapColumn"]
