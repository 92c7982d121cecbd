"""Graphs and maps. Their libraries are slow to import, so that waits for the first call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from metaheur_networks.extras import Extras
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes


def to_graph(subject: Instance | Plan, /, extras: Extras | None = None) -> nx.Graph:
    """A network with its `extras`, as `read_graph` takes it; or a design, with its columns."""
    from metaheur_networks.formats.graphs import network_graph, plan_graph

    if isinstance(subject, Plan):
        return plan_graph(subject)
    return network_graph(subject, extras or Extras())


def draw_plan(
    plan: Plan,
    axes: Axes,
    /,
    *,
    labels: Mapping[tuple[str, str], str] | None = None,
    paths: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Draw a design as a map, with a legend and the split of its cost.

    Args:
        plan: The design.
        axes: Where to draw.
        labels: Text beside links, by their two ids. The first get the room there is.
        paths: Paths to highlight, as lists of ids, by their text in the legend.
    """
    import matplotlib

    from metaheur_networks.drawing.chart import draw

    with matplotlib.rc_context({"text.parse_math": False}):
        draw(plan, axes, labels or {}, paths or {})
