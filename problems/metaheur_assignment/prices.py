"""Prices on the capacities, by Lagrangian relaxation: they give a bound, and guide the search."""

from __future__ import annotations

import math

import numpy as np

from metaheur import tolerance
from metaheur_assignment.inputs import Array

_STEPS, _DECAY = 300, 0.975
_LIKELY = 1.8  # An agent's likely jobs, as a multiple of its even share.


def relax(costs: Array, needs: Array, capacities: Array) -> tuple[float, Array, Array]:
    """A lower bound, the regrets, and each agent's likely jobs: those of its least regrets.

    A regret is what a job pays at an agent, resource included, above the least that it could pay.
    The prices climb by subgradient steps towards those of the linear relaxation.
    """
    agents, jobs = costs.shape
    step = np.ptp(costs, axis=0).mean() / (needs.mean() or 1)
    prices, bound, best = np.zeros(agents), -math.inf, costs
    for _ in range(_STEPS):
        priced = costs + prices[:, None] * needs
        pairs = priced.argmin(axis=0), np.arange(jobs)
        paid, rent = priced[pairs], prices @ capacities
        if (value := paid.sum() - rent - tolerance(abs(paid).sum() + rent)) > bound:
            bound, best = value, priced
        over = np.bincount(pairs[0], needs[pairs], agents) - capacities
        over[(prices == 0) & (over < 0)] = 0
        if not over.any():
            break
        prices, step = np.maximum(0, prices + step * over / np.linalg.norm(over)), step * _DECAY
    regrets = best - best.min(axis=0)
    likely = regrets.argsort(axis=1, kind="stable")[:, : math.ceil(_LIKELY * jobs / agents)]
    return float(bound if (costs % 1).any() else math.ceil(bound)), regrets, likely.copy()
