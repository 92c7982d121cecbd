"""The prices on load in the relaxation, where a link's cost is not linear in it."""

from __future__ import annotations

import math

import numpy as np

from metaheur_backbone.tariff import Tariff
from metaheur_backbone.terms import Floats, Terms
from metaheur_networks import Instance

_WEIGHT = 2.0  # Of a link's price in a step, beside one commodity's toll.


class Capacities:
    """Routes pay a price for each unit of load, and a built link buys what pays best at that price.

    So a link costs the lower convex hull of its staircase, from its first module up to the most
    that it can carry. For an access link that is its node's traffic.
    """

    def __init__(self, network: Instance, terms: Terms, rates: Floats) -> None:
        self._terms, self._sides = terms, 2 if terms.duplex else 1
        count = network.access_count
        sent, received = (np.bincount(end, network.volume, count) for end in network.demands.T)
        own = np.maximum(sent, received) if terms.duplex else sent + received
        to_access = network.ends[:, 0] < count
        most = np.where(
            to_access, own[network.ends[:, 0].clip(max=count - 1)], network.volume.sum()
        )
        most *= 1 + terms.indoor * (terms.paths - 1) + 1e-10
        keys = list(zip(terms.tariffs, most.tolist(), terms.paid.tolist(), strict=True))
        hulls = {key: _hull(*key) for key in set(keys)}
        size = max(map(len, hulls.values()))
        padded = {key: hull + hull[-1:] * (size - len(hull)) for key, hull in hulls.items()}
        points = np.array([padded[key] for key in keys])
        self._levels, self._costs = points[:, :, 0], points[:, :, 1] * terms.scale[:, None]
        rates = rates - terms.toll
        self._ceiling = np.where(to_access & terms.modular & (rates > 0), np.inf, rates)
        self._typical = np.maximum(most * np.where(to_access, 1, 2 / count), 1e-100)[:, None]
        self.centre = self.trial = np.repeat(rates[:, None] / self._sides, self._sides, axis=1)
        self._slope = np.zeros_like(self.centre)
        self._level = np.zeros(len(rates))

    def step(self, size: float, unit: float) -> tuple[Floats, Floats, float]:
        """Try new prices; return them by arc, a built link's gain, and the squared direction."""
        pace = _WEIGHT * size * unit / self._typical
        prices = np.maximum(self.centre + pace * self._slope, 0)
        excess = np.maximum(prices.sum(axis=1) - self._ceiling, 0)[:, None] / self._sides
        self.trial = prices = np.clip(prices - excess, 0, self._ceiling[:, None])
        moved = (prices - self.centre) / pace if size else self._slope
        values = self._costs - prices.sum(axis=1)[:, None] * self._levels
        best = np.arange(len(values)), values.argmin(axis=1)
        self._level = self._levels[best]
        by_arc = (prices + self._terms.toll[:, None] / self._sides).repeat(2 // self._sides)
        return by_arc, -values[best], _WEIGHT * float((moved * moved).sum())

    def learn(self, loads: Floats, built: Floats, blend: float) -> None:
        """Blend in by how much the routes' `loads` pass what the built links bought."""
        loads = loads.reshape(len(built), self._sides, -1).sum(axis=2)
        slope = (loads - (built * self._level)[:, None]) / self._typical
        self._slope += blend * (slope - self._slope)


def _hull(tariff: Tariff | None, most: float, paid: float) -> list[tuple[float, float]]:
    """The corners of the lower convex hull of a built link's loads and their prices."""
    if tariff is None:
        return [(0.0, 0.0), (min(paid, most), 0.0), (most, max(0.0, most - paid))]
    size, price = tariff.sizes[tariff.bulk], tariff.prices[tariff.bulk]
    # Between the table and the last stretch the staircase repeats, so it has no corner there.
    last = max(0, math.ceil((most - paid - tariff.steps[-1]) / size))
    points = {
        (min(most, paid + step + more * size), cost + more * price)
        for more in {0, max(0, last - 1), last}
        for step, cost in zip(tariff.steps, tariff.costs, strict=True)
        if paid or step or more
    }
    hull: list[tuple[float, float]] = []
    for x, y in sorted(points):
        if hull and x == hull[-1][0]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull
