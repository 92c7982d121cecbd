"""Carrying out runs, on local processes or on a Dask cluster."""
