"""How these kernels are compiled.

They allocate nothing, so they go without numba's reference counting, which would otherwise touch
every array of the workspace at every call.
"""

from __future__ import annotations

from metaheur.compiled import kernel

entry = kernel(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)
"""For a kernel that Python calls."""

inner = kernel(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, no_cpython_wrapper=True)
"""For one that only kernels call. Calling it from Python crashes, but it compiles much sooner."""
