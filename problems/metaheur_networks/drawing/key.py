"""What goes round the map: the legend, the bar of costs and the scale."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation, Transform, blended_transform_factory

from metaheur_networks.drawing import style

_COST_COLOURS = (style.INK, "#7d8794", "#cdd3db", "#4f7f78", "#b9a37e", "#7a5c7e")


def add_legend(axes: Axes, groups: Sequence[Sequence[Line2D]]) -> None:
    """A column for each group that is not empty."""
    if not (groups := [group for group in groups if group]):
        return
    rows, blank = max(map(len, groups)), Line2D([], [], linestyle="", label=" ")
    axes.legend(
        handles=[line for group in groups for line in [*group, *[blank] * rows][:rows]],
        loc="upper center",
        bbox_to_anchor=(0.5, -0.62),
        bbox_transform=_below(axes),
        ncols=len(groups),
        frameon=False,
        fontsize=style.TEXT_SIZE,
        labelcolor=style.INK,
        columnspacing=3,
        borderaxespad=0,
    )


def add_costs(axes: Axes, costs: Mapping[str, float]) -> None:
    """One bar under the map, split in proportion, with each part's amount below it."""
    total, left, below = sum(costs.values()), 0.0, _below(axes)
    last = max(1, len(costs) - 1)
    for place, (part, cost) in enumerate(costs.items()):
        align = "left" if place == 0 else "right" if place == last else "center"
        share = cost / total if total else 0.0
        colour = _COST_COLOURS[place % len(_COST_COLOURS)]
        bar = Rectangle(
            (left, -0.24), share, 0.13, facecolor=colour, transform=below, clip_on=False
        )
        axes.add_artist(bar)
        left += share
        text = axes.text(
            0.025 + 0.975 * place / last,
            -0.4,
            f"{part} {amount(cost)} ({share:.0%})",
            transform=below,
            ha=align,
            va="center",
            size=style.TEXT_SIZE * min(1, 3.5 / len(costs)),
            color=style.INK,
        )
        axes.annotate(
            "■", (0, 0.5), (-2, 0.5), text, "offset points", ha="right", va="center", color=colour
        )


def add_scale(axes: Axes) -> None:
    """A bar of a round number of kilometres, in the lower left corner."""
    west, east = axes.get_xlim()
    length = round_down((east - west) / 6)
    share, below = length / (east - west), _below(axes)
    line = Line2D([0, share], [0.04, 0.04], color=style.MUTED, lw=1, marker="|", transform=below)
    axes.add_artist(line).set_clip_on(False)
    text = f"{length:,g} km"
    axes.text(share + 0.012, 0.04, text, transform=below, va="center", size=8, color=style.MUTED)


def round_down(value: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most `value`.

    >>> round_down(740)
    500.0
    """
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(digit for digit in (1, 2, 5) if digit == 1 or digit * power <= value)


def amount(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= value < 1e15 else f"{value:,.6g}"


def _below(axes: Axes) -> Transform:
    """Across, a share of the axes' width; upwards, inches from their lower edge."""
    inches = axes.figure.dpi_scale_trans + ScaledTranslation(0, 0, axes.transAxes)  # type: ignore[arg-type]
    return blended_transform_factory(axes.transAxes, inches)
