"""TSPLIB's distance functions, and the instance as kernels see it."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from metaheur_tsp.kernels import inlined, lean

Floats: TypeAlias = NDArray[np.float64]
Cities: TypeAlias = NDArray[np.int64]

MATRIX, EUCLIDEAN, EUC, CEIL, ATT, MAN, MAX, GEO, XRAY1, XRAY2 = range(10)
EARTH_RADIUS = 6378.388


class Atlas(NamedTuple):
    kind: int
    table: Floats  # The distances if kind is MATRIX; else three coordinates a city.
    near: Cities  # By city: its neighbour list, the nearest first.
    fixed: Cities  # By city: the two that it must be joined to, or -1.
    by_x: Cities  # The cities in the order of their first coordinate.
    rank: Cities  # By city: its place in that order.
    plane: Floats  # Their x and y in that order. A gap in either, rounded down, bounds a distance.


@lean
def formula(kind: int, points: Floats, a: int, b: int) -> float:
    """The distance of two points; for GEO they are latitude and longitude in radians."""
    x = abs(points[a, 0] - points[b, 0])
    y = abs(points[a, 1] - points[b, 1])
    z = abs(points[a, 2] - points[b, 2])
    if kind == EUC:
        return float(math.floor(math.sqrt(x * x + y * y + z * z) + 0.5))
    if kind == EUCLIDEAN:
        return math.sqrt(x * x + y * y + z * z)
    if kind == CEIL:
        return float(math.ceil(math.sqrt(x * x + y * y)))
    if kind == ATT:
        return float(math.ceil(math.sqrt((x * x + y * y) / 10)))
    if kind == MAN:
        return float(math.floor(x + y + z + 0.5))
    if kind == MAX:
        return float(math.floor(max(x, y, z) + 0.5))
    if kind == GEO:
        east, both = math.cos(y), math.cos(points[a, 0] + points[b, 0])
        cosine = 0.5 * ((1 + east) * math.cos(x) - (1 - east) * both)
        return float(math.floor(EARTH_RADIUS * math.acos(max(-1.0, min(1.0, cosine))) + 1))
    x = min(x, abs(x - 360))
    if kind == XRAY2:
        x, y, z = x / 1.25, y / 1.5, z / 1.15
    return float(math.floor(100 * max(x, y, z) + 0.5))


@inlined
def distance(atlas: Atlas, a: int, b: int) -> float:
    if atlas.kind == MATRIX:
        return float(atlas.table[a, b])
    return formula(atlas.kind, atlas.table, a, b)


@inlined
def is_fixed(atlas: Atlas, a: int, b: int) -> bool:
    return bool((atlas.fixed[a, 0] == b) | (atlas.fixed[a, 1] == b))


@lean
def measure(kind: int, points: Floats, tails: Cities, heads: Cities, lengths: Floats) -> None:
    for edge in range(len(lengths)):
        lengths[edge] = formula(kind, points, tails[edge], heads[edge])


@lean
def tabulate(kind: int, points: Floats, matrix: Floats) -> None:
    for a in range(len(points)):
        for b in range(a):
            matrix[a, b] = matrix[b, a] = formula(kind, points, a, b)
