"""Permutation flow shop: order the jobs so that the last one leaves the last machine soonest."""

from metaheur_flowshop.model import FlowShop, InsertJobs, Reinsert, Schedule, Shift

__all__ = ["FlowShop", "InsertJobs", "Reinsert", "Schedule", "Shift"]
