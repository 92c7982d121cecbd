"""The TSP's compiled code."""

from metaheur.compiled import kernel

lean = kernel(_nrt=False, no_cfunc_wrapper=True)
"""For kernels that allocate nothing: counting references to arrays would take most of the time."""

inlined = kernel(_nrt=False, no_cfunc_wrapper=True, forceinline=True)
"""For those of them that sit in the innermost loops."""
