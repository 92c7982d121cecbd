"""Tools for writing compiled tiers with numba. Importing this imports numba."""

from metaheur.compiled.caching import kernel
from metaheur.compiled.randomness import below, stream, uniform
from metaheur.compiled.selection import select

__all__ = ["below", "kernel", "select", "stream", "uniform"]
