"""Parts with one bug each, and their sound twins, to measure the law kit by."""

from support.planted import assignment, cuts, flow_shop, knapsack, rules
from support.planted.corpus import BUGS, SOUND

__all__ = ["BUGS", "SOUND", "assignment", "cuts", "flow_shop", "knapsack", "rules"]
