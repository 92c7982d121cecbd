"""The metrics by TSPLIB's names, and the limits of an instance."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from metaheur_tsp.kernels import distances
from metaheur_tsp.kernels.distances import Floats

MAX_CITIES = 100_000
MAX_MATRIX_CITIES = 5_000
MAX_VALUE = 1e15
_TINY = 1e-24  # Scales an angle that wraps round: it bounds nothing, but still tells quadrants.


class Metric(NamedTuple):
    kind: int
    dimensions: tuple[int, ...]
    slope: float = 1.0  # The least distance for each unit of a coordinate.


METRICS = {
    "EXPLICIT": Metric(distances.MATRIX, (2, 3)),
    "EUCLIDEAN": Metric(distances.EUCLIDEAN, (2, 3)),
    "EUC_2D": Metric(distances.EUC, (2,)),
    "EUC_3D": Metric(distances.EUC, (3,)),
    "CEIL_2D": Metric(distances.CEIL, (2,)),
    "ATT": Metric(distances.ATT, (2,), 1 / math.sqrt(10)),
    "MAN_2D": Metric(distances.MAN, (2,)),
    "MAN_3D": Metric(distances.MAN, (3,)),
    "MAX_2D": Metric(distances.MAX, (2,)),
    "MAX_3D": Metric(distances.MAX, (3,)),
    "GEO": Metric(distances.GEO, (2,), distances.EARTH_RADIUS),
    "XRAY1": Metric(distances.XRAY1, (3,), _TINY),
    "XRAY2": Metric(distances.XRAY2, (3,), _TINY),
}


def degrees(points: Floats) -> Floats:
    """GEO's degrees.minutes as degrees. Rounding the whole part would miss the published optima."""
    whole = np.trunc(points)
    return np.asarray(whole + 5 * (points - whole) / 3)


def for_kernels(points: Floats, metric: str) -> Floats:
    padded = np.zeros((len(points), 3))
    # TSPLIB defines GEO with this short pi.
    padded[:, : points.shape[1]] = 3.141592 * degrees(points) / 180 if metric == "GEO" else points
    return padded


def plane_of(table: Floats, metric: str) -> Floats:
    """Rows of x and y whose gaps are at most the distances; x is the wider, to prune the most."""
    if metric == "EXPLICIT":
        return np.zeros((2, len(table)))
    plane = table[:, :2].T * METRICS[metric].slope
    if metric == "GEO":
        plane[1] *= _TINY
    return plane[::-1] if np.ptp(plane[1]) > np.ptp(plane[0]) else plane
