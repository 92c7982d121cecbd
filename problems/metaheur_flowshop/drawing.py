"""A schedule's Gantt chart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from metaheur_flowshop.inputs import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def gantt(name: str, times: Array, order: Array, ends: Array, axes: Axes) -> None:
    """A row for each machine and a colour for each job; `ends` is by place in the order."""
    from matplotlib import colormaps

    (jobs, machines), makespan = times.shape, ends[-1, -1]
    lengths = times[order]
    starts, colours = ends - lengths, colormaps["Set3"](np.arange(jobs) % 12)
    for machine in range(machines):
        bars = list(zip(starts[:, machine], lengths[:, machine], strict=True))
        axes.broken_barh(
            bars, (machine - 0.4, 0.8), facecolor=colours, edgecolor="0.3", lw=min(0.5, 15 / jobs)
        )
    digits = np.char.str_len(order.astype(str))[:, None]
    for place, machine in np.argwhere((lengths > 0.011 * makespan * digits) & (machines <= 40)):
        middle = starts[place, machine] + lengths[place, machine] / 2
        axes.text(middle, machine, str(order[place]), ha="center", va="center", fontsize=7)
    axes.set_title(
        f"{name or 'Schedule'}: {jobs:,} jobs, makespan {makespan:,.12g}", parse_math=False
    )
    axes.set(xlabel="time", ylabel="machine", xlim=(0, makespan or 1), ylim=(machines - 0.5, -0.5))
    axes.set_yticks(range(0, machines, 1 + machines // 30))
    axes.set_box_aspect(min(1.0, 0.15 + 0.04 * machines))
