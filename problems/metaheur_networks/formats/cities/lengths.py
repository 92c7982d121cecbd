"""How long a link is, from the coordinates of its ends."""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.options import Options

EARTH_RADIUS = 6371.0
Points = NDArray[np.float64]


def looks_geographic(points: Collection[tuple[float, float]]) -> bool:
    """Longitudes and latitudes are within range and, unlike pixels, not all whole numbers."""
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points) and any(
        x % 1 or y % 1 for x, y in points
    )


class Ruler:
    """Measures between the places of an outline, by their numbers; NaN where it cannot."""

    def __init__(self, outline: Outline, options: Options) -> None:
        known = {name: p.position for name, p in outline.places.items() if p.position}
        stated = options.coordinates == "geographic" if options.coordinates else outline.geographic
        self.geographic = looks_geographic(known.values()) if stated is None else stated
        for name, (x, y) in known.items():
            if self.geographic and (abs(x) > 360 or abs(y) > 90):
                raise InputError(
                    f"{outline.where}: {name!r} is at longitude {x:g}, latitude {y:g}, which is "
                    "not on Earth; swap them, or pass -p coordinates=plane"
                )
            if max(abs(x), abs(y)) > 1e100:
                raise InputError(f"{outline.where}: the coordinates of {name!r} are too large")
        points = [known.get(name, (math.nan, math.nan)) for name in outline.places]
        self.points = np.array(points, dtype=np.float64).reshape(-1, 2)
        self.hops = options.lengths == "hops"
        self.notes = []
        if options.lengths == "estimated" and known and len(known) < len(points):
            _place_among_neighbours(outline, self.points)
            guessed = some(name for name in outline.places if name not in known)
            self.notes.append(f"placed among their neighbours: {guessed}")
        corners = np.array(list(known.values()) or [(0.0, 0.0)])
        extent = float(self._distance(corners.min(axis=0), corners.max(axis=0)))
        if self.geographic:
            # Whole kilometres would blur a town, so that is measured to the metre.
            apart = np.nanmax(self._distance(corners[0], corners))
            self._decimals = 0 if max(extent, apart) >= 100 else 3
            self.unit = "great-circle km"
        else:
            self._decimals = 6 - math.ceil(math.log10(max(extent, 1e-100)))
            self.unit = "Euclidean"
            if not options.coordinates and looks_geographic(known.values()):
                self.unit += "; for degrees, pass -p coordinates=geographic"
        if self.hops:
            self.unit = "1 for every link"

    def between(self, one: NDArray[np.intp], other: NDArray[np.intp]) -> Points:
        if self.hops:
            return np.where(one == other, 0.0, 1.0)
        lengths = self._distance(self.points[one], self.points[other])
        return np.where(one == other, 0.0, lengths.round(self._decimals))

    def swapped(self, names: list[str]) -> list[str]:
        """The places far from the middle of the network that would be near it if swapped."""
        known = self.points[~np.isnan(self.points[:, 0])]
        if not self.geographic or len(known) < 4:
            return []
        middle = np.median(known, axis=0)
        reach = 3 * np.median(self._distance(known, middle))
        far = self._distance(self.points, middle) > 2 * reach
        near = self._distance(self.points[:, ::-1], middle) < reach
        return [names[place] for place in np.flatnonzero(far & near)]

    def _distance(self, one: Points, other: Points) -> Points:
        if not self.geographic:
            return np.asarray(np.linalg.norm(one - other, axis=-1))
        one, other = np.radians(one), np.radians(other)
        half = np.sin((one - other) / 2) ** 2
        haversine = half[..., 1] + np.cos(one[..., 1]) * np.cos(other[..., 1]) * half[..., 0]
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def _place_among_neighbours(outline: Outline, points: Points) -> None:
    """Put each place without coordinates at the mean of its neighbours: a linear system."""
    from scipy.sparse import coo_array, csgraph, linalg

    number = {name: i for i, name in enumerate(outline.places)}
    ends = np.array([(number[a], number[b]) for a, b in outline.links or ()], int).reshape(-1, 2)
    joined = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(number),) * 2)
    joined = (joined + joined.T).tocsr()
    known = ~np.isnan(points[:, 0])
    component = csgraph.connected_components(joined)[1]
    free = np.flatnonzero(~known & np.isin(component, component[known]))
    if free.size:
        rows = csgraph.laplacian(joined).tocsr()[free]
        pull = -rows[:, np.flatnonzero(known)] @ points[known]
        points[free] = linalg.spsolve(rows[:, free].tocsc(), pull).round(6)
