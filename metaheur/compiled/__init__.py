"""Machine code: `jit` for whole parts, and tools for hand-written tiers.

numba is imported when it is first needed, which a run of plain Python never does.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from metaheur.compiled.marking import jit

__all__ = ["below", "jit", "kernel", "select", "stream", "uniform"]

_HOMES = {
    "below": "randomness",
    "kernel": "caching",
    "select": "selection",
    "stream": "randomness",
    "uniform": "randomness",
}

if TYPE_CHECKING:
    from metaheur.compiled.caching import kernel
    from metaheur.compiled.randomness import below, stream, uniform
    from metaheur.compiled.selection import select
else:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
