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


class Comparison:
    """Tests on a matrix of costs with a row for each block and a column for each algorithm."""

    def __init__(self, costs: Floats) -> None:
        self.blocks, self.count = costs.shape
        self.costs = _levelled(costs)
        self.ranks = np.full(self.count, math.nan)
        if self.blocks:
            self.ranks = stats.rankdata(self.costs, axis=1).mean(axis=0)
        self.order: list[int] = np.argsort(self.ranks, kind="stable").tolist()

    def friedman(self) -> tuple[float, float, float] | None:
        """The statistic, p and Kendall's W; None where the test does not apply."""
        if self.count < 3 or self.blocks < 2 or not np.ptp(self.costs, axis=1).any():
            return None
        test = stats.friedmanchisquare(*self.costs.T)
        return test.statistic, test.pvalue, test.statistic / (self.blocks * (self.count - 1))

    def pairs(self) -> list[Pair]:
        """All pairs; or, among very many algorithms, the best ranked with each of the others."""
        chosen = list(itertools.combinations(self.order, 2)) if self.blocks else []
        if self.count > ALL_PAIRS_UP_TO:
            chosen = chosen[: self.count - 1]
        pairs = [self._pair(first, second) for first, second in chosen]
        adjusted = holm([pair.p for pair in pairs])
        return [pair._replace(holm=p) for pair, p in zip(pairs, adjusted, strict=True)]

    def _pair(self, first: int, second: int) -> Pair:
        lead = np.round(self.costs[:, second] - self.costs[:, first], 12)
        lead = lead[lead != 0]
        wins, ties = int((lead > 0).sum()), self.blocks - len(lead)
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
    if len(results.instances) > 1:
        objectives = results.median[~np.isnan(results.median).any(axis=1)]
    else:
        by_seed = [{run.seed: run.objective for run in runs} for runs in results.runs[0]]
        seeds = [seed for seed in by_seed[0] if all(seed in found for found in by_seed)]
        rows = [[found[seed] for found in by_seed] for seed in seeds]
        objectives = np.array(rows, dtype=float).reshape(len(seeds), len(by_seed))
    # Relative values, so that the instances with large objectives do not decide alone.
    costs = results.sense * objectives
    scale = np.abs(costs.min(axis=1, keepdims=True))
    scale = np.where(scale > 0, scale, np.abs(costs).max(axis=1, keepdims=True))
    if len(results.instances) == 1 and len(costs):
        scale = scale.max()
    return Comparison(costs / np.where(scale > 0, scale, 1.0))


def _levelled(costs: Floats) -> Floats:
    """`costs` with the values of a row that differ by rounding alone made equal."""
    costs = costs.copy()
    for row in costs:
        for lower, higher in itertools.pairwise(np.argsort(row)):
            if row[higher] - row[lower] <= EQUAL:
                row[higher] = row[lower]
    return costs
