"""The numbers behind the figures."""

from __future__ import annotations

import math

import numpy as np

from metaheur.study.reports.results import Floats, Results

INSTANT = 1e-6
"""Stands for a time of 0 on a logarithmic axis or in a ratio."""
_FAILED = 1e300  # Infinity would turn the neighbours of a quartile into NaN.


def least_effort(results: Results) -> float:
    return INSTANT if "seconds" in results.against else 1.0


def gap_quartiles(results: Results, i: int, a: int, times: Floats) -> Floats:
    """Three rows: the quartiles over seeds of the gap at each time; NaN until all have one.

    A run that has ended keeps its last value. One that failed is worse than all, and a quartile
    that falls on it is NaN.
    """
    curves = []
    for run in results.runs[i][a]:
        gaps = np.concatenate([[math.nan], results.references[i].gap(run.history[:, 2])])
        curves.append(gaps[np.searchsorted(run.history[:, 0], times, side="right")])
    if not curves:
        return np.full((3, len(times)), math.nan)
    curves += [np.full(len(times), _FAILED)] * results.failed[i, a]
    quartiles = np.percentile(curves, [25, 50, 75], axis=0)
    return np.where(quartiles < _FAILED / 8, quartiles, math.nan)


def distribution(values: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The steps of the percentage of `values` up to x. Infinite ones keep it below 100.

    >>> distribution(np.array([2.0, math.inf, 1.0, 2.0]), 0, 5)
    (array([0., 1., 2., 5.]), array([ 0., 25., 75., 75.]))
    """
    steps = np.unique(np.concatenate([[low, high], values[(low < values) & (values < high)]]))
    if len(steps) > 500:
        steps = steps[np.linspace(0, len(steps) - 1, 500).astype(int)]
    return steps, 100 * np.searchsorted(np.sort(values), steps, side="right") / max(1, len(values))


def quality_ratios(results: Results) -> Floats:
    """How much worse each median is than the best median of its instance, in per cent."""
    costs = results.sense * results.median[_tried(results)]
    best = np.fmin.reduce(costs, axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.round(100 * (costs - best) / np.abs(best), 7)
    level = (costs == best) & np.isfinite(best)
    return np.where(level, 0.0, np.nan_to_num(excess, nan=math.inf, posinf=math.inf))


def time_ratios(results: Results) -> Floats:
    """Each median time to target as a multiple of its instance's least; infinite for a miss."""
    algorithms = range(len(results.algorithms))
    rows = [[np.median(results.times_to_target(i, a)) for a in algorithms] for i in _tried(results)]
    times = np.maximum(np.array(rows).reshape(-1, len(algorithms)), least_effort(results))
    best = times.min(axis=1, keepdims=True)
    return times / np.where(np.isfinite(best), best, 1.0)  # type: ignore[no-any-return]


def _tried(results: Results) -> list[int]:
    """The instances on which every algorithm has finished or failed a run."""
    return [i for i, row in enumerate(results.median) if not np.isnan(row).any()]
