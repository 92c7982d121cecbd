"""The map itself: links by capacity, nodes by role."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from metaheur_networks.drawing import key, style
from metaheur_networks.drawing.labels import Label, add_labels, add_unseen, printable
from metaheur_networks.drawing.layout import Points, arrange
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan

_MOST_LABELS = 120
Mask = NDArray[np.bool_]


def draw(
    plan: Plan, axes: Axes, texts: Mapping[tuple[str, str], str], paths: Mapping[str, Sequence[str]]
) -> None:
    network, index = plan.instance, plan.instance.index
    ends = np.array([(index[r["source"]], index[r["target"]]) for r in plan.links], np.int64)
    ends = np.sort(ends.reshape(-1, 2), axis=1)
    capacity = np.array([link["capacity"] for link in plan.links], float)
    load = np.array([link.get("load", link["capacity"]) for link in plan.links], float)
    points, to_scale = arrange(network, ends)
    drawn = ~np.isnan(points[:, 0])
    access = np.arange(len(points)) < network.access_count
    installed = np.isin(np.arange(len(points)), [index[site] for site in plan.sites])
    crowding = float(np.clip(np.sqrt(90 / max(1, drawn.sum())), 0.5, 1))

    marks = [
        _nodes(axes, points[which & drawn], label, shape, size * crowding, face, edge, order)
        for which, label, shape, size, face, edge, order in (
            (access, "access node", "o", 4.5, style.INK, "white", 5),
            (installed, "transit node", "s", 9.5, style.TRANSIT, "white", 4),
            (~access & ~installed, "unused site", "s", 8, "white", style.UNUSED, 4),
        )
        if (which & drawn).any()
    ]
    lines = _links(axes, points[ends], capacity, load, access[ends[:, 0]], crowding)
    old = np.array([link.get("status") == "exists" for link in plan.links], bool)
    if lines and old.any():
        lines[0].append(_existing(axes, points[ends[old]]))
    lines.append(
        [
            _path(axes, points[[index[node] for node in path]], printable(label), place)
            for place, (label, path) in enumerate(paths.items())
        ]
    )
    title = f"{printable(network.name) or 'design'}: cost {key.amount(plan.cost)}"
    axes.set_title(title, loc="left", size=12, weight="bold", color=style.INK, parse_math=False)
    if not to_scale:
        axes.set_title("not to scale", loc="right", size=8, color=style.MUTED)
    _frame(axes, points[drawn])
    key.add_costs(axes, plan.costs)
    key.add_legend(axes, [marks, *lines])
    if to_scale and network.geographic:
        key.add_scale(axes)

    figure: Any = axes.figure.figure
    figure.draw_without_rendering()  # Settles the size of the axes, which the labels depend on.
    traffic = np.bincount(ends.ravel(), load.repeat(2), len(points))
    labels = list(_labels(network, points, installed & drawn, access & drawn, traffic))
    for pair, text in texts.items():
        one, other = points[[index[end] for end in pair]]
        if (one != other).any():
            labels.append(Label(text, (one + other) / 2, strong=False, minor=True))
    shown = add_labels(axes, labels, points[drawn], points[ends], 6 + 2 * crowding, 4.5 * crowding)
    for node in np.flatnonzero((installed | access) & drawn):
        if (name := _name(network, points, node)) not in shown:
            shown.add(name)
            add_unseen(axes, name, points[node])


def _nodes(
    axes: Axes,
    points: Points,
    label: str,
    shape: str,
    size: float,
    face: str,
    edge: str,
    order: int,
) -> Line2D:
    look: dict[str, Any] = {"marker": shape, "ms": size, "mfc": face, "mec": edge, "mew": 0.7}
    return axes.plot(*points.T, linestyle="", label=label, zorder=order, **look)[0]


def _path(axes: Axes, points: Points, label: str, place: int) -> Line2D:
    """Each has its own dashes, so that one shows through another."""
    colour, dashes = style.PATHS[place % 3], ("-", (0, (3, 1.5)), (0, (1, 1.5)))[place % 3]
    return axes.plot(*points.T, color=colour, linestyle=dashes, lw=2, label=label, zorder=3.5)[0]


def _existing(axes: Axes, segments: Points) -> Line2D:
    look: dict[str, Any] = {"color": "white", "linestyle": (0, (1.2, 3)), "lw": 1.5}
    axes.add_collection(LineCollection(list(segments), zorder=3.2, **look))
    return Line2D([], [], label="existing link", gapcolor=style.TRANSIT, **look)


def _links(
    axes: Axes, segments: Points, capacity: Points, load: Points, to_access: Mask, crowding: float
) -> list[list[Line2D]]:
    """Draw the links, their width rising in step with capacity; return their legend entries."""
    visible = (segments[:, 0] != segments[:, 1]).any(axis=1)
    largest = float(capacity[visible].max(initial=0))
    if not largest:
        return []

    def width(load: Any) -> Any:
        return style.THINNEST + style.THICKEST * crowding * load / largest

    # A few access links go on top, where none is hidden; a great many fade into the background.
    opacity = float(np.clip(np.sqrt(120 / max(1, (to_access & visible).sum())), 0.3, 1))
    kinds, spare = [], bool((load < capacity).any())
    for which, label, colour, alpha, order in (
        (to_access & visible, "access link", style.ACCESS, opacity, 3 if opacity == 1 else 1),
        (~to_access & visible, "transit link", style.TRANSIT, 1, 2),
    ):
        if which.any():
            for amount, strength in [(capacity, 0.3)] * spare + [(load, 1)]:
                lines = LineCollection(list(segments[which]), linewidths=width(amount[which]))
                lines.set(color=colour, alpha=alpha * strength, zorder=order, capstyle="round")
                axes.add_collection(lines)
            kinds.append(Line2D([], [], color=colour, lw=2, label=label))
    if spare:
        kinds.append(Line2D([], [], color=style.TRANSIT, alpha=0.3, lw=4, label="spare capacity"))
    top = key.round_down(largest)
    widths = [
        Line2D([], [], color=style.MUTED, lw=width(size), label=f"capacity {key.amount(size)}")
        for size in (key.round_down(top / 10), key.round_down(top / 2), top)
    ]
    return [kinds, widths]


def _frame(axes: Axes, points: Points) -> None:
    """Equal scales, in a frame wide enough for the legend and with a margin for the labels."""
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    width, height = high - low
    width = max(width * 1.14, height * 1.02, 1e-9 * np.abs(high).max()) or 1.0
    height = max(height + 0.09 * width, 0.3 * width)
    x, y = (low + high) / 2
    axes.set(xlim=(x - width / 2, x + width / 2), ylim=(y - height / 2, y + height / 2))
    axes.set_aspect("equal")
    axes.set_axis_off()


def _labels(
    network: Instance, points: Points, installed: Mask, access: Mask, load: NDArray[Any]
) -> Iterator[Label]:
    """Transit nodes and then access nodes, the busiest first. A city is named once."""
    named = set()
    for strong, which in ((True, installed), (False, access)):
        if which.sum() > _MOST_LABELS:
            continue
        for node in sorted(np.flatnonzero(which), key=lambda node: -load[node]):
            if (text := _name(network, points, node)) not in named:
                named.add(text)
                yield Label(text, points[node], strong)


def _name(network: Instance, points: Points, node: Any) -> str:
    """A site that lies on its city goes by the city's name."""
    city = network.index.get(network.ids[node].removesuffix("/T"), node)
    return network.ids[city if (points[city] == points[node]).all() else int(node)]
