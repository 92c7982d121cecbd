"""The figures of a report."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.figure import Figure

from metaheur.study.reports import curves
from metaheur.study.reports.canvas import (
    MOST_LINES,
    WIDTH,
    Picture,
    caption,
    drawing,
    export,
    label_all,
    logarithmic,
    panels,
    pen,
    plain_ticks,
)
from metaheur.study.reports.results import Floats, Results
from metaheur.study.reports.tables import target_in_words

_MOST_INSTANCES = 11


def draw_figures(results: Results, order: list[int]) -> dict[str, Picture]:
    """`order` has the algorithms from best to worst."""
    if not results.finished:
        return {}
    figures = _Figures(results, order)
    with drawing():
        return {
            "gaps": figures.gaps(),
            "convergence": figures.convergence(),
            "time-to-target": figures.time_to_target(),
            "profiles": figures.profiles(),
        }


class _Figures:
    def __init__(self, results: Results, order: list[int]) -> None:
        self.results = results
        self.ranked = order[:MOST_LINES]
        self.algorithms = sorted(self.ranked)
        self.names = [results.algorithms[a] for a in self.algorithms]
        self.cut = f" Only the {MOST_LINES} best ranked are drawn." if order[MOST_LINES:] else ""
        solved = [i for i, row in enumerate(results.runs) if any(row)]
        wanted = results.manifest.report.plot
        chosen = [i for i in solved if results.instances[i] in wanted]
        if not chosen:
            spaced = np.linspace(0, len(solved) - 1, min(len(solved), _MOST_INSTANCES))
            chosen = [solved[round(place)] for place in spaced]
        self.groups = [(results.instances[i], [i]) for i in chosen]
        if solved[1:]:
            self.groups.insert(0, (f"All {len(solved):,} instances", solved))
        self.left_out = self.cut
        if len(chosen) < len(solved):
            self.left_out += " The study's report.plot chooses the instances that get a panel."

    def gaps(self) -> Picture:
        results = self.results
        figure = Figure(figsize=(WIDTH, 0.8 + 0.3 * len(self.ranked)), layout="constrained")
        panel = figure.add_subplot()
        panel.use_sticky_edges = False
        for row, a in enumerate(self.ranked):
            pairs = zip(results.references, results.runs, strict=True)
            gaps = np.concatenate([ref.gap([r.objective for r in runs[a]]) for ref, runs in pairs])
            colour = pen(self.algorithms.index(a))["color"]
            if not len(gaps := gaps[np.isfinite(gaps)]):
                continue
            least, lower, median, upper, most = np.percentile(gaps, [0, 25, 50, 75, 100])
            panel.plot([least, most], [row, row], color=colour, linewidth=1, marker="|")
            panel.barh(row, upper - lower, 0.55, lower, color=colour, alpha=0.45, linewidth=0)
            panel.plot(median, row, "o", color=colour, markersize=5)
        names = [caption(results.algorithms[a]) for a in self.ranked]
        panel.set_yticks(range(len(names)), names)
        panel.set(ylim=(len(names) - 0.4, -0.6), xlabel="gap, %")
        panel.grid(False, axis="y")
        note = "The dot is the median, the box holds the middle half, and the line spans all runs."
        note += " Failed runs are not drawn." if results.failures else ""
        return export(figure, "Gaps of all runs", note + self.cut)

    def convergence(self) -> Picture:
        results = self.results
        figure, axes = panels([title for title, _ in self.groups], self.names)
        for panel, (_, group) in zip(axes, self.groups, strict=True):
            low, high = self._span(group)
            times = np.geomspace(low, high, 150)
            found = [
                [curves.gap_quartiles(results, i, a, times) for a in self.algorithms] for i in group
            ]
            quartiles = np.array(found)
            if group[1:]:
                whole = np.isfinite(quartiles[:, :, 1, -1]).all(axis=1)
                quartiles = quartiles[whole] if whole.any() else quartiles
            means = quartiles.mean(axis=0)
            for position, (lower, median, upper) in enumerate(means):
                style = pen(position)
                panel.step(times, median, where="post", **style)
                if len(self.algorithms) <= 6 and not group[1:]:
                    shade = {"color": style["color"], "alpha": 0.15, "linewidth": 0}
                    panel.fill_between(times, lower, upper, step="post", **shade)
            logarithmic(panel, low, high)
            finite = means[np.isfinite(means)]
            top, bottom = finite.max(initial=0.0), finite.min(initial=0.0)
            if top > 3:
                panel.set_yscale("symlog", linthresh=1.0, linscale=0.8)
                decades = [10.0**power for power in range(int(math.log10(top)) + 1)]
                steps = [d * s for d in decades for s in ((1, 3) if top < 300 else (1,))]
                panel.set_yticks([0, *(step for step in steps if step <= top)])
                panel.set_ylim(bottom - 0.1, 1.2 * top)
                plain_ticks(panel.yaxis)
        label_all(figure, results.unit, "gap, %")
        note = (
            "The median over seeds of the best gap so far, from when every run has a solution; "
            "a band holds the middle half. A run that has ended keeps its last value. For all "
            "instances, it is the mean of their medians. An axis that goes beyond 3% is "
            "logarithmic above 1%."
        )
        return export(figure, "Convergence", note + self.left_out)

    def time_to_target(self) -> Picture:
        figure, axes = panels([title for title, _ in self.groups], self.names)
        for panel, (_, group) in zip(axes, self.groups, strict=True):
            low, high = self._span(group)
            for position, a in enumerate(self.algorithms):
                times = np.concatenate([self.results.times_to_target(i, a) for i in group])
                if len(times):
                    steps = curves.distribution(times, low, high)
                    panel.step(*steps, where="post", **pen(position))
            logarithmic(panel, low, high)
            panel.set(ylim=(-3, 103), yticks=[0, 50, 100])
        label_all(figure, self.results.unit, "runs that reached the target, %")
        note = (
            f"The target is {target_in_words(self.results)}. Runs that missed it or failed are "
            "counted: they keep a curve below 100%."
        )
        return export(figure, "Time to target", note + self.left_out)

    def profiles(self) -> Picture:
        figure, (quality, speed) = panels(["Quality", "Time to target"], self.names)
        excess, ratios = curves.quality_ratios(self.results), curves.time_ratios(self.results)
        worst = 1.1 * _largest(excess[:, self.algorithms], 0.01)
        slowest = 1.5 * _largest(ratios[:, self.algorithms], 2.0)
        for position, a in enumerate(self.algorithms):
            style = {"where": "post", **pen(position)}
            quality.step(*curves.distribution(excess[:, a], 0.0, worst), **style)
            speed.step(*curves.distribution(ratios[:, a], 1.0, slowest), **style)
        logarithmic(speed, 1.0, slowest)
        quality.set(xlim=(0, worst), ylim=(-3, 103), ylabel="instances, %")
        quality.set_xlabel("median worse than the best algorithm's by at most, %")
        speed.set(
            ylim=(-3, 103), xlabel=f"median {self.results.unit} within this factor of the least"
        )
        note = (
            "Higher is better. At the left edge a curve shows how often an algorithm is the best; "
            f"at the right edge of the second panel, how often most of its runs reach "
            f"{target_in_words(self.results)}. After Dolan and Moré (2002)."
        )
        return export(figure, "Performance profiles", note + self.cut)

    def _span(self, group: list[int]) -> tuple[float, float]:
        """From before the first solution to after the last run's end."""
        runs = [run for i in group for runs in self.results.runs[i] for run in runs]
        first = max(curves.least_effort(self.results), min(run.history[0, 0] for run in runs))
        return 0.8 * first, 1.3 * max(2 * first, *(run.effort for run in runs))


def _largest(values: Floats, least: float) -> float:
    return float(values[np.isfinite(values)].max(initial=least))
