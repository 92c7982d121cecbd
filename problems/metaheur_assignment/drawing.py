"""A plan's picture: each agent's jobs, stacked against its capacity."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from metaheur_assignment.inputs import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def loads(title: str, needs: Array, capacities: Array, agents: Array, axes: Axes) -> None:
    from matplotlib import colormaps

    count, used = len(capacities), needs[agents, np.arange(len(agents))]
    width = max(capacities.max(), np.bincount(agents, used).max()) or 1
    for agent in range(count):
        jobs = np.flatnonzero(agents == agent)
        sizes = used[jobs]
        bars = list(zip(sizes.cumsum() - sizes, sizes, strict=True))
        colours = colormaps["Set3"](np.arange(len(jobs)) % 12)
        axes.broken_barh(bars, (agent - 0.35, 0.7), facecolor=colours, edgecolor="0.3", lw=0.4)
        for job, (start, size) in zip(jobs, bars, strict=True):
            if count <= 40 and size > 0.011 * width * len(str(job)):
                axes.text(start + size / 2, agent, str(job), ha="center", va="center", fontsize=7)
    rows = np.arange(count)
    axes.vlines(capacities, rows - 0.48, rows + 0.48, color="tab:red", linewidth=2)
    axes.set_title(title, parse_math=False)
    axes.set(xlabel="resource used; the red mark is the capacity", ylabel="agent")
    axes.set(xlim=(0, 1.02 * width), ylim=(count - 0.5, -0.5))
    axes.set_yticks(range(0, count, 1 + count // 30))
    axes.set_box_aspect(min(1.0, 0.15 + 0.04 * count))
