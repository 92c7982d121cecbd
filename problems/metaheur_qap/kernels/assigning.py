"""Assigning facilities one by one. One that waits has the location -1."""

from __future__ import annotations

import numpy as np

from metaheur.compiled import kernel
from metaheur_qap.kernels.swaps import Floats, Integers, Terms


@kernel
def cost_of(flows: Floats, distances: Floats, locations: Integers) -> float:
    cost = 0.0
    for one, here in enumerate(locations):
        for other, there in enumerate(locations):
            cost += flows[one, other] * distances[here, there]
    return cost


@kernel
def charge(terms: Terms, prices: Floats, facility: int, location: int, sign: float) -> None:
    """Add to all prices what `facility` at `location` causes; with `sign` -1, take it off."""
    flows, distances = terms.flows, terms.distances
    for layer in range(len(flows)):
        for other in range(len(prices)):
            flow = sign * flows[layer, facility, other]
            if flow:
                for place in range(len(prices)):
                    prices[other, place] += flow * distances[layer, location, place]


@kernel
def charge_all(terms: Terms, prices: Floats, locations: Integers) -> None:
    for facility in range(len(locations)):
        charge(terms, prices, facility, locations[facility], 1.0)


@kernel
def vacancies(locations: Integers) -> tuple[Integers, Integers]:
    """The waiting facilities and the free locations."""
    free = np.ones(len(locations), np.bool_)
    for location in locations:
        if location >= 0:
            free[location] = False
    waiting, places = np.empty_like(locations), np.empty_like(locations)
    count = found = 0
    for index in range(len(locations)):
        waiting[count], places[found] = index, index
        count += locations[index] < 0
        found += free[index]
    return waiting[:count], places[:found]
