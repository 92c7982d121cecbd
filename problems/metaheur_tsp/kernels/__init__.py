"""The TSP's compiled code."""
