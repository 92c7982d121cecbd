"""Generalised assignment: give each job to an agent, within capacities, at the least cost."""

from metaheur_assignment.model import AssignJobs, GeneralisedAssignment, Plan, Shift, Swap

__all__ = ["AssignJobs", "GeneralisedAssignment", "Plan", "Shift", "Swap"]
