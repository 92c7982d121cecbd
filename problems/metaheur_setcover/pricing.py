"""Prices for the rows: values of the dual variables of the linear relaxation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from metaheur_setcover.problem import SetCover

_STEPS = 400
_WORK = 40_000_000  # Entries visited in all, so that a huge instance takes fewer steps.


def bound(problem: SetCover, prices: NDArray[np.float64]) -> float:
    """The Lagrangian bound, which holds for any prices that are not negative."""
    reduced = problem._costs.copy()
    for columns, price in zip(problem.columns_of, prices, strict=True):
        reduced[columns] -= price
    value = max(0.0, prices.sum() * (1 - 1e-10) + reduced[reduced < 0].sum())  # Safe from rounding.
    unit = _unit(problem._costs)
    return float(np.ceil(value / unit) * unit if value < 2**52 * unit else value)


def _unit(costs: NDArray[np.float64]) -> float:
    """The largest number that divides every cost, and so the cost of every cover; 0 if none."""
    fractions, exponents = np.frexp(costs[costs > 0])
    if not len(fractions):
        return 0.0
    digits = np.ldexp(fractions, 53).astype(np.int64)
    twos = digits & -digits
    return float(np.gcd.reduce(digits // twos) * np.ldexp(twos, exponents - 53).min())


def ascend(problem: SetCover) -> NDArray[np.float64]:
    """Prices that sum to at most its cost over each column's rows, by dual ascent."""
    shares = problem._costs / np.maximum([len(rows) for rows in problem.rows_of], 1)
    prices = np.array([shares[columns].min() for columns in problem.columns_of])
    slack = problem._costs.copy()
    for columns, price in zip(problem.columns_of, prices, strict=True):
        slack[columns] -= price
    for row in np.argsort([len(columns) for columns in problem.columns_of], kind="stable"):
        columns = problem.columns_of[row]
        rise = max(0.0, slack[columns].min())
        prices[row] += rise
        slack[columns] -= rise
    return prices


def lagrangian(problem: SetCover) -> NDArray[np.float64]:
    """Near-optimal Lagrangian multipliers, by subgradient steps (Beasley, 1990)."""
    best = prices = ascend(problem)
    if not len(prices):
        return prices
    sizes = np.array([len(columns) for columns in problem.columns_of])
    columns, starts = np.concatenate(problem.columns_of), sizes.cumsum() - sizes
    record, pace, stalled = 0.0, 0.2, 0
    for _ in range(min(_STEPS, _WORK // len(columns))):
        reduced = problem._costs - np.bincount(columns, prices.repeat(sizes), len(problem.costs))
        taken = reduced < 0
        value = prices.sum() + reduced[taken].sum()
        stalled += 1
        if value > record:
            best, record, stalled = prices, value, 0
        elif stalled == 15:
            pace, stalled = pace / 2, 0
        lack = 1.0 - np.add.reduceat(taken[columns], starts, dtype=np.intp)
        lack[(prices == 0) & (lack < 0)] = 0
        if not lack.any() or pace < 1e-4:
            break
        prices = np.maximum(0, prices + pace * record / (lack * lack).sum() * lack)
    return best
