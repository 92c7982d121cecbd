"""Quadratic assignment: give each facility a location so that flow times distance is least."""

from metaheur_qap.assignment import Assignment
from metaheur_qap.construction import AssignFacilities
from metaheur_qap.problem import QAP
from metaheur_qap.swap import Swap

__all__ = ["QAP", "AssignFacilities", "Assignment", "Swap"]
