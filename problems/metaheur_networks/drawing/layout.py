"""Where on the page each node goes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from metaheur_networks.formats.cities.lengths import EARTH_RADIUS
from metaheur_networks.instance import Instance

Points = NDArray[np.float64]


def arrange(network: Instance, ends: NDArray[np.int64]) -> tuple[Points, bool]:
    """Each node's point, NaN if it is not drawn, and whether they are true to scale.

    A geographic network is projected to kilometres. If a node in use has no position, the design
    is laid out as a diagram instead.
    """
    points = network.positions
    if np.isnan(points[ends]).any() or np.isnan(points).all():
        return _diagram(len(points), ends), False
    return (_projected(points) if network.geographic else points), True


def _projected(degrees: Points) -> Points:
    """Lambert's azimuthal equal-area projection, centred on the network."""
    longitude, latitude = np.radians(degrees).T
    known = ~np.isnan(longitude)
    east = longitude - math.atan2(np.sin(longitude[known]).sum(), np.cos(longitude[known]).sum())
    middle = (latitude[known].min() + latitude[known].max()) / 2
    up, out = np.sin(latitude), np.cos(latitude) * np.cos(east)
    nearness = (1 + math.sin(middle) * up + math.cos(middle) * out).clip(1e-6)
    x, y = np.cos(latitude) * np.sin(east), math.cos(middle) * up - math.sin(middle) * out
    return np.asarray(EARTH_RADIUS * np.sqrt(2 / nearness)[:, None] * np.column_stack([x, y]))


def _diagram(count: int, ends: NDArray[np.int64]) -> Points:
    import networkx as nx

    graph, points = nx.Graph(ends.tolist()), np.full((count, 2), np.nan)
    if len(graph) <= 600 and graph and nx.is_connected(graph):
        places = nx.kamada_kawai_layout(graph)
    else:
        places = nx.spring_layout(graph, seed=0)
    for node, point in places.items():
        points[node] = point
    return points
