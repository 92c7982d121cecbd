"""The law kit: property-based checks that a part does what its interface promises.

Each check raises a `LawViolation`, an `AssertionError` that names the law and shows the smallest
case that Hypothesis could find. Otherwise it returns a `Report` of what it tried.
"""

from metaheur.testing.cases.report import Report
from metaheur.testing.laws.acceptances import check_acceptance
from metaheur.testing.laws.bounds import check_bound
from metaheur.testing.laws.constructions import check_construction
from metaheur.testing.laws.neighbourhoods import check_neighbourhood
from metaheur.testing.laws.problems import check_problem
from metaheur.testing.laws.rcls import check_rcl
from metaheur.testing.laws.rebuilding import check_repair, check_ruin
from metaheur.testing.laws.searches import check_algorithm, check_search
from metaheur.testing.laws.terminations import check_termination
from metaheur.testing.violation import LawViolation

__all__ = [
    "LawViolation",
    "Report",
    "check_acceptance",
    "check_algorithm",
    "check_bound",
    "check_construction",
    "check_neighbourhood",
    "check_problem",
    "check_rcl",
    "check_repair",
    "check_ruin",
    "check_search",
    "check_termination",
]
