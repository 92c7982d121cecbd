"""The numba kernels. Private, but for `cost` and `Workspace`, which the package exports."""
