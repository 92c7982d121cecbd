"""An instance's arrays from whatever the user passes, or the reason why not."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur import InputError
from metaheur_tsp.kernels.distances import Cities, Floats
from metaheur_tsp.metrics import MAX_CITIES, MAX_MATRIX_CITIES, MAX_VALUE, METRICS

ASYMMETRY = 1e-9  # The share by which rounding may set a distance apart from its mirror image.


def checked_points(points: ArrayLike, metric: str) -> Floats:
    table, wanted = _table(points, "points", MAX_CITIES), METRICS[metric].dimensions
    if table.shape[1] not in wanted:
        raise InputError(f"{metric} needs {' or '.join(map(str, wanted))} coordinates a city")
    for city, _ in np.argwhere(~(abs(table) <= MAX_VALUE))[:1]:
        raise InputError(f"city {city} is at {table[city].tolist()}, beyond ±{MAX_VALUE:g}")
    return table


def checked_matrix(distances: ArrayLike) -> tuple[Floats, int]:
    """The symmetric matrix, and how many pairs of its entries differed by rounding."""
    table = _table(distances, "distances", MAX_MATRIX_CITIES)
    if len(table) != table.shape[1]:
        raise InputError(f"the distances must be square, not {len(table)} by {table.shape[1]}")
    np.fill_diagonal(table, 0)
    for a, b in np.argwhere(~((table >= 0) & (table <= MAX_VALUE)))[:1]:
        raise InputError(f"distances[{a}, {b}] is {table[a, b]}, not from 0 to {MAX_VALUE:g}")
    single = np.asarray(distances).dtype == np.float32
    for a, b in np.argwhere(differ(table, table.T, 1e-5 if single else ASYMMETRY))[:1]:
        raise InputError(f"distances[{a}, {b}] and [{b}, {a}] differ; they must be symmetric")
    return np.minimum(table, table.T, order="C"), int((table < table.T).sum())


def differ(one: Floats, other: Floats, share: float = ASYMMETRY) -> NDArray[np.bool_]:
    return abs(one - other) > share * one


def fixed_partners(edges: Iterable[tuple[int, int]], size: int, first: int = 0) -> Cities:
    """By city, the two that it is fixed to, or -1. Messages count cities from `first`."""
    partners = np.full((size, 2), -1, np.int64)
    far_end, count = list(range(size)), 0
    for a, b in edges:
        if not all(isinstance(end, int | np.integer) and 0 <= end < size for end in (a, b)):
            raise InputError(f"the fixed edge {(a, b)} must join cities from 0 to {size - 1}")
        if b in partners[a]:
            continue
        count, name = count + 1, f"the fixed edge {a + first}-{b + first}"
        if max(partners[a, 1], partners[b, 1]) >= 0:
            raise InputError(f"{name} is the third at one of its cities")
        if a == b or (far_end[a] == b and count < size):
            raise InputError(f"{name} closes a cycle that is not a tour")
        partners[a, int(partners[a, 0] >= 0)], partners[b, int(partners[b, 0] >= 0)] = b, a
        one, other = far_end[a], far_end[b]
        far_end[one], far_end[other] = other, one
    return partners


def _table(values: ArrayLike, what: str, most: int) -> Floats:
    try:
        table = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the {what} must be a table of numbers: {error}") from error
    if table.ndim != 2 or not 1 <= len(table) <= most:
        raise InputError(f"the {what} must be a table with a row for each of 1 to {most:,} cities")
    return table
