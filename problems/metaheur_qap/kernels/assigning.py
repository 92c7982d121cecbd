"""Assigning facilities one by one. One that waits has the location -1."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur import Rule
from metaheur.compiled import below, kernel, select
from metaheur_qap.kernels.swaps import Floats, Integers, Terms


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


@kernel
def assign_many(
    terms: Terms,
    locations: Integers,
    prices: Floats,
    rule: Rule,
    blind: bool,
    count: int,
    stream: NDArray[np.uint64],
) -> bool:
    """Assign at most `count` facilities; return whether none waits."""
    costs = np.empty(prices.size)
    for _ in range(count):
        waiting, free = vacancies(locations)
        left = len(waiting)
        if not left:
            return True
        if blind:
            chosen = below(stream, left * left)
        else:
            for row in range(left):
                for column in range(left):
                    costs[row * left + column] = prices[waiting[row], free[column]]
            chosen = select(rule, costs[: left * left], stream)
        facility, location = waiting[chosen // left], free[chosen % left]
        locations[facility] = location
        charge(terms, prices, facility, location, 1.0)
    return False
