"""TSPLIB's distance functions, and the instance as kernels see it."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from metaheur import tolerance
from metaheur.compiled import kernel
from metaheur_tsp.kernels import inlined, lean

Floats: TypeAlias = NDArray[np.float64]
Cities: TypeAlias = NDArray[np.int64]

MATRIX, EUCLIDEAN, EUC, CEIL, ATT, MAN, MAX, GEO, XRAY1, XRAY2 = range(10)
EARTH_RADIUS = 6378.388
ROUNDING = tolerance(1.0)  # As a share of the edges that a move exchanges.


class Atlas(NamedTuple):
    kind: int
    table: Floats  # The distances if kind is MATRIX; else three coordinates a city.
    near: Cities  # By city: its neighbour list, the nearest first.
    fixed: Cities  # By city: the two that it must be joined to, or -1.
    by_x: Cities  # The cities in the order of their first coordinate.
    rank: Cities  # By city: its place in that order.
    plane: Floats  # Their x and y in that order. A gap in either rules out a shorter distance.


@lean
def formula(kind: int, points: Floats, a: int, b: int) -> float:
    """The distance of two points; for GEO they are latitude and longitude in radians."""
    if kind == MATRIX or a == b:  # For a city and itself, GEO's formula gives 1.
        return float(points[a, b]) if a != b else 0.0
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


@inlined
def difference(added: float, removed: float) -> float:
    return added - removed if abs(added - removed) > ROUNDING * added else 0.0


@lean
def measure(kind: int, points: Floats, order: Cities) -> float:
    total = lost = 0.0  # Kahan's sum, so that where a tour begins hardly matters.
    for at in range(len(order)):
        length = formula(kind, points, order[at - 1], order[at]) + lost
        total, lost = total + length, length - (total + length - total)
    return total


@kernel
def tabulate(kind: int, points: Floats) -> Floats:
    matrix = np.zeros((len(points), len(points)))
    for a in range(len(points)):
        for b in range(a):
            matrix[a, b] = matrix[b, a] = formula(kind, points, a, b)
    return matrix
