from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from metaheur_tsp.kernels.distances import Floats
from metaheur_tsp.metrics import degrees
from metaheur_tsp.tour import Tour

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from metaheur_tsp.problem import TSP


def draw(problem: TSP, tour: Tour, axes: Axes) -> None:
    title = f"{problem.name or 'Tour'}: {problem.size:,} cities, length {tour.length:,.12g}"
    if problem.points is None:
        points = _layout(problem._table)
        title += "\n(positions estimated from the distances)"
    elif problem.metric == "GEO":
        points = degrees(problem.points)[:, ::-1]
    else:
        points = problem.points[:, :2]
    scale = min(1.0, 14 / problem.size**0.5)
    route = points[[*tour.cities, 0]]
    if problem.metric == "GEO":
        route = _split_at_date_line(route)
    axes.plot(*route.T, color="tab:blue", linewidth=1.5 * scale**0.5)
    for edge in problem.fixed_edges:
        axes.plot(*points[list(edge)].T, color="tab:red", linewidth=2 * scale**0.5)
    axes.plot(*points.T, "o", color="black", markersize=4 * scale, markeredgewidth=0)
    axes.set_title(title, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _split_at_date_line(route: Floats) -> Floats:
    """An edge across the date line leaves the map on one side and enters it on the other."""
    for edge in np.flatnonzero(abs(np.diff(route[:, 0])) > 180)[::-1]:
        tail, head = route[edge], route[edge + 1]
        turn = np.array([np.copysign(360, tail[0] - head[0]), 0])
        route = np.insert(route, edge + 1, [head + turn, [np.nan] * 2, tail - turn], axis=0)
    return route


def _layout(distances: Floats) -> Floats:
    """Points in the plane with roughly these distances, by scaling on a few pivot cities."""
    squares = distances[:, :: max(1, len(distances) // 50)] ** 2
    squares -= squares.mean(axis=0)
    vectors, values, _ = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    return np.pad(vectors * np.sqrt(values), ((0, 0), (0, 1)))[:, :2]
