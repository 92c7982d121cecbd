"""The compiled neighbourhoods once more, the obvious way: `moves` and `apply` in plain Python.

Each has the name, the parameters and the moves of its compiled twin, which the tests hold against
it. Read one to see exactly what a move does, or subclass it to try a variant.
"""

from metaheur_tnllp.plain.links import LinkOff, LinkOn, LinkSwap, LinkSwitch, PathReplace, Rehome
from metaheur_tnllp.plain.sites import HubSwitch, NodeMove, NodeOff, NodeOn, NodeOpen

__all__ = [
    "HubSwitch",
    "LinkOff",
    "LinkOn",
    "LinkSwap",
    "LinkSwitch",
    "NodeMove",
    "NodeOff",
    "NodeOn",
    "NodeOpen",
    "PathReplace",
    "Rehome",
]
