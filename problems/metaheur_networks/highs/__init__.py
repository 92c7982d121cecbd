"""Mixed-integer models: building one, writing it to a file, and HiGHS in a process of its own."""

from metaheur_networks.highs.model import Model, model_suffix
from metaheur_networks.highs.solver import Solver

__all__ = ["Model", "Solver", "model_suffix"]
