"""The relaxation, and its ascent by the volume algorithm (Barahona and Anbil, 2000)."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from metaheur_backbone.bounds.capacities import Capacities
from metaheur_backbone.kernels.dual import route_commodities
from metaheur_backbone.problem import Backbone
from metaheur_backbone.terms import Floats

MAX_CELLS = 50_000_000
_CHUNK = 500_000  # Cells between two turns of the search: a few milliseconds.
_BLEND, _FADE = 0.15, 50  # A new subgradient's weight in the means, and the steps of its fading.
_FASTER, _SLOWER, _PATIENCE = 1.1, 0.66, 0.5
_POWER = 0.5
# `per_km` and `per_hop` are the shares of its limits that one of those takes, over all its paths.
_COMMODITY = np.dtype(
    [(name, "f8") for name in ("forth", "back", "weight", "per_km", "per_hop")]
    + [("source", "i8"), ("target", "i8")]
)


def commodities_of(problem: Backbone) -> np.ndarray:
    """The demands, each with its twin wherever both would choose the same route at any prices."""
    demands = problem._tables.demands
    twin, volume = demands["twin"], demands["volume"]
    if problem.terms.duplex and not ((twin >= 0) & (volume[twin] == volume)).all():
        twin = np.full(len(twin), -1)
    leads = (twin < 0) | (twin > np.arange(len(twin)))
    found = np.zeros(leads.sum(), _COMMODITY)
    found["source"], found["target"] = demands["source"][leads], demands["target"][leads]
    found["forth"], found["back"] = volume[leads], np.where(twin >= 0, volume[twin], 0)[leads]
    both = found["forth"] + found["back"]
    found["weight"] = (both / both.mean()) ** _POWER if len(both) else 1
    for name, limits in (("per_km", "max_km"), ("per_hop", "max_hops")):
        most = demands[limits][leads] * problem.terms.paths
        found[name] = 1 / np.where(most > 0, most, np.inf)
    return found


class Ascent:
    """The state of the bound during one run.

    Attributes:
        value: The best bound so far, before any allowance for rounding.
        built: The mean of the relaxed designs, by link and then by node.
    """

    def __init__(self, problem: Backbone, commodities: np.ndarray, unit: float) -> None:
        network, terms, self._tables = problem.network, problem.terms, problem._tables
        self._commodities, self._unit, self._terms = commodities, unit, terms
        shape = len(commodities), len(self._tables.shares)
        self._centre, self._trial, self._flows = (np.zeros(shape, np.float32) for _ in range(3))
        self._rates = self._tables.links["rate"].copy()
        self._capacities = Capacities(network, terms, self._rates) if terms.coupled else None
        self._costs = np.concatenate([terms.fixed, terms.site_cost])
        # A link's value is split among its sites, which it needs; `shift` moves it between two.
        self._ends = network.ends.T.copy()
        self._parts = (self._ends >= network.access_count) * terms.allowed.astype(float)
        self._transit = self._parts[0] > 0
        self._parts[:, self._transit] = 0.5
        self._shift, self._tilt = np.zeros((2, len(terms.fixed)))
        self.built = np.zeros(len(self._costs))
        self.value, self.steps = -math.inf, 0
        self._pace, self._norm, self._failures = 0.1, 1.0, 0

    def step(self, target: float) -> Iterator[None]:
        """Try one step towards `target`, yielding between its pieces."""
        size = self._pace * (target - self.value) / self._unit / self._norm if self.steps else 0.0
        blend = _BLEND / (1 + self.steps / _FADE) ** 0.7 if self.steps else 1.0
        count, gains = len(self._rates), np.zeros(len(self._costs))
        prices, loads, value, norm = self._rates.repeat(2), np.zeros(2 * count), 0.0, 0.0
        if self._capacities:
            prices, gains[:count], norm = self._capacities.step(size, self._unit)
        chunk = max(1, _CHUNK // self._centre.shape[1])
        for start in range(0, len(self._commodities), chunk):
            if start:
                yield
            arrays = self._commodities, self._centre, self._trial, self._flows
            one, centre, trial, flows = (array[start : start + chunk] for array in arrays)
            cost, square = route_commodities(
                *(self._tables, one, centre, trial, flows, self.built, prices, gains, loads),
                *(self._unit, size, blend),
            )
            value, norm = value + cost, norm + square
        shift = self._shift + size * self._unit * self._tilt
        norm += float(self._tilt @ self._tilt)
        cost, built = self._choose(self._costs - gains, shift, blend)
        self.built += blend * (built - self.built)
        if self._capacities:
            self._capacities.learn(loads, built[:count], blend)
        if value + cost > self.value:
            self.value, self._shift, self._failures = value + cost, shift, 0
            self._centre, self._trial = self._trial, self._centre
            self._pace = min(2.0, self._pace * _FASTER)
            if self._capacities:
                self._capacities.centre = self._capacities.trial
        elif (failures := self._failures + 1) * blend < _PATIENCE:
            self._failures = failures
        else:
            self._failures, self._pace = 0, max(1e-4, self._pace * _SLOWER)
        self._norm = max(norm, 1e-3) if self.steps else float(np.square(self._flows).sum()) + 1
        self.steps += 1

    def _choose(self, values: Floats, shift: Floats, blend: float) -> tuple[float, Floats]:
        """The cheapest relaxed design: a site is built if it pays, with those links that do."""
        count = len(shift)
        halves = self._parts * values[:count] + np.stack([shift, -shift])
        paying = np.minimum(halves, 0).ravel()
        sites = values[count:] + np.bincount(self._ends.ravel(), paying, len(values) - count)
        taken = ((halves < 0) & (sites < 0)[self._ends]).astype(float)
        self._tilt += blend * ((taken[0] - taken[1]) * self._transit - self._tilt)
        built = np.concatenate([(taken * self._parts).sum(axis=0), sites < 0], dtype=float)
        return float(np.minimum(sites, 0).sum()), built
