"""Bounds on the cost of a design."""
