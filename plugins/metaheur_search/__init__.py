"""Searches that serve any problem."""

from metaheur_search.iterated import IteratedLocalSearch

__all__ = ["IteratedLocalSearch"]
