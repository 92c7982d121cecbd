"""Which differences between algorithms are more than chance.

The procedure of Demšar, "Statistical comparisons of classifiers over multiple data sets" (2006):
a Friedman test, and Wilcoxon signed-rank tests with Holm's correction.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from metaheur.study.reports.results import EQUAL, Floats, Results

LEVEL = 0.05
ALL_PAIRS_UP_TO = 16
FRIEDMAN_BLOCKS = 10

_TIE_BREAK = EQUAL / 2


class Pair(NamedTuple):
    """Two algorithms, the better ranked first. `effect` is the rank-biserial correlation."""

    first: int
    second: int
    wins: int
    ties: int
    losses: int
    effect: float
    p: float
    holm: float = math.nan

    @property
    def blocks(self) -> int:
        return self.wins + self.ties + self.losses


class Comparison:
    """Tests on a matrix of costs with a row for each block and a column for each algorithm.

    A cost is NaN where the algorithm has no run, and infinite where it failed. `failed` has the
    fraction of failed runs behind each cost, which decides between equal ones.
    """

    def __init__(self, costs: Floats, failed: Floats | float = 0.0) -> None:
        self.count = costs.shape[1]
        # A failure loses by more than any answer does.
        failure = 1 + 4 * np.abs(costs[np.isfinite(costs)]).max(initial=0.0)
        levelled = _levelled(np.where(np.isinf(costs), math.nan, costs)) + _TIE_BREAK * failed
        self.costs = np.where(np.isinf(costs), failure * (1 + failed), levelled)
        self.complete = self.costs[~np.isnan(self.costs).any(axis=1)]
        self.ranks = np.array([self._rank(a) for a in range(self.count)])
        self.order: list[int] = np.argsort(self.ranks, kind="stable").tolist()

    def friedman(self) -> tuple[float, float, float] | None:
        """The statistic, p and Kendall's W on the complete blocks; None where it does not apply."""
        blocks = len(self.complete)
        if self.count < 3 or blocks < 2 or not np.ptp(self.complete, axis=1).any():
            return None
        test = stats.friedmanchisquare(*self.complete.T)
        return test.statistic, test.pvalue, test.statistic / (blocks * (self.count - 1))

    def pairs(self) -> list[Pair]:
        """All pairs that share a block; among very many algorithms, those with the best ranked."""
        chosen = itertools.combinations(self.order, 2)
        most = self.count - 1 if self.count > ALL_PAIRS_UP_TO else None
        pairs = [
            pair for two in itertools.islice(chosen, most) if (pair := self._pair(*two)).blocks
        ]
        adjusted = holm([pair.p for pair in pairs])
        return [pair._replace(holm=p) for pair, p in zip(pairs, adjusted, strict=True)]

    def _rank(self, a: int) -> float:
        """The mean rank, as 1 and how often each other algorithm is ahead where both have run."""
        if np.isnan(self.costs[:, a]).all():
            return math.nan
        behind = np.sign(self.costs[:, [a]] - self.costs)
        shared = (~np.isnan(behind)).sum(axis=0)
        shares = (1 + np.nansum(behind, axis=0) / np.maximum(shared, 1)) / 2
        return round(0.5 + float(shares[~np.isnan(self.costs).all(axis=0)].sum()), 12)

    def _pair(self, first: int, second: int) -> Pair:
        lead = np.round(self.costs[:, second] - self.costs[:, first], 12)
        wins, ties = int((lead > 0).sum()), int((lead == 0).sum())
        lead = lead[np.abs(lead) > 0]
        if not len(lead):
            return Pair(first, second, 0, ties, 0, 0.0, 1.0)
        ranks = stats.rankdata(np.abs(lead))
        effect = float(ranks @ np.sign(lead) / ranks.sum())
        p = float(stats.wilcoxon(lead).pvalue) if len(lead) > 1 else 1.0
        return Pair(first, second, wins, ties, len(lead) - wins, effect, p)


def holm(p_values: list[float]) -> list[float]:
    """Holm's step-down adjustment.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    adjusted, floor = list(p_values), 0.0
    for step, index in enumerate(np.argsort(p_values)):
        floor = adjusted[index] = min(1.0, max(floor, (len(p_values) - step) * p_values[index]))
    return adjusted


def blocks_needed(pairs: int) -> int:
    """The fewest blocks with which any of so many pairs can be significant.

    The least two-sided p of n blocks is 2 / 2^n, and Holm multiplies the least by `pairs`.

    >>> blocks_needed(1), blocks_needed(6)
    (6, 8)
    """
    return math.floor(math.log2(2 * pairs / LEVEL)) + 1


def compare(results: Results) -> Comparison:
    """Instances are the blocks, each with its median over seeds; for one instance, the seeds are.

    Runs on one instance say nothing about another, so seeds never add to several instances.
    """
    failed: Floats | float = 0.0
    if len(results.instances) > 1:
        costs = results.sense * results.median
        tried = results.failed + np.array([[len(runs) for runs in row] for row in results.runs])
        failed = results.failed / np.maximum(tried, 1)
    else:
        by_seed = [{r.seed: results.sense * r.objective for r in runs} for runs in results.runs[0]]
        for failure in results.failures:
            by_seed[results.algorithms.index(failure.algorithm)][failure.seed] = math.inf
        seeds = sorted({seed for found in by_seed for seed in found})
        rows = [[found.get(seed, math.nan) for found in by_seed] for seed in seeds]
        costs = np.array(rows, dtype=float).reshape(len(seeds), len(by_seed))
    # Relative values, so that the instances with large objectives do not decide alone.
    scale = np.array([_scale(row[np.isfinite(row)]) for row in costs]).reshape(-1, 1)
    if len(results.instances) == 1:
        scale = scale.max(initial=0.0, keepdims=True)
    return Comparison(costs / np.where(scale > 0, scale, 1.0), failed)


def _scale(costs: Floats) -> float:
    return float(abs(costs.min()) or np.abs(costs).max()) if len(costs) else 0.0


def _levelled(costs: Floats) -> Floats:
    """`costs` with the values of a row that differ by rounding alone made equal."""
    costs = costs.copy()
    for row in costs:
        for lower, higher in itertools.pairwise(np.argsort(row)):
            if row[higher] - row[lower] <= EQUAL:
                row[higher] = row[lower]
    return costs
