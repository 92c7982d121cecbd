"""Swaps, priced in constant time and made in one vectorised pass over the prices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur import tolerance
from metaheur.compiled import kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

ROUNDING = tolerance(1.0)  # As a share of the terms of a sum.


class Terms(NamedTuple):
    """The matrices without their diagonals, as the kernels read them.

    Facility f at location l adds `flows[t, f, g] * distances[t, l, m]`, summed over the layers t,
    to the price of g at m. There is a layer for each direction, or one for both if either matrix
    is symmetric.

    Attributes:
        mutual_flow: The flow between two facilities, both directions together.
        round_trip: The distance between two locations, there and back.
        own_prices: What the diagonals cost for each facility at each location.
        noise: The largest delta that may be rounding in the prices; 0 where all sums are exact.
    """

    flows: Floats
    distances: Floats
    mutual_flow: Floats
    round_trip: Floats
    own_prices: Floats
    noise: float


@kernel(_nrt=False, forceinline=True)  # Counting references would take most of a scan's time.
def swap_delta(terms: Terms, locations: Integers, prices: Floats, one: int, other: int) -> float:
    # Unsigned indices spare the check for negative ones, a good part of a scan's time.
    f, g = np.uint64(one), np.uint64(other)
    here, there = np.uint64(locations[f]), np.uint64(locations[g])
    delta = prices[f, there] - prices[f, here] + (prices[g, here] - prices[g, there])
    delta += terms.mutual_flow[f, g] * terms.round_trip[here, there]
    return float(delta) if abs(delta) >= terms.noise else _afresh(terms, locations, one, other)


@kernel(_nrt=False)
def _afresh(terms: Terms, locations: Integers, one: int, other: int) -> float:
    """The delta in linear time, without the prices, whose digits one huge entry can take."""
    flows, distances, own = terms.flows, terms.distances, terms.own_prices
    here, there = locations[one], locations[other]
    first, second = own[one, there] - own[one, here], own[other, here] - own[other, there]
    delta, size = first + second, abs(first) + abs(second)
    for layer in range(len(flows)):
        for third, place in enumerate(locations):
            flow = flows[layer, one, third] - flows[layer, other, third]
            term = flow * (distances[layer, there, place] - distances[layer, here, place])
            if third != one and third != other:
                delta, size = delta + term, size + abs(term)
    if len(flows) == 2:  # The pair's own two flows change direction.
        flow = flows[0, one, other] - flows[0, other, one]
        delta += flow * (distances[0, there, here] - distances[0, here, there])
    return float(delta) if abs(delta) > ROUNDING * size else 0.0


@kernel
def swap(terms: Terms, locations: Integers, prices: Floats, one: int, other: int) -> float:
    """Exchange two facilities' locations; return the delta."""
    if terms.noise:
        delta = _afresh(terms, locations, one, other)
    else:
        delta = swap_delta(terms, locations, prices, one, other)
    here, there = locations[one], locations[other]
    locations[one], locations[other] = there, here
    flows, distances, size = terms.flows, terms.distances, len(locations)
    farther = np.empty(size)
    for layer in range(len(flows)):
        for location in range(size):
            farther[location] = distances[layer, there, location] - distances[layer, here, location]
        for facility in range(size):
            flow = flows[layer, one, facility] - flows[layer, other, facility]
            if flow:
                for location in range(size):
                    prices[facility, location] += flow * farther[location]
    return delta


@kernel
def swap_deltas(terms: Terms, locations: Integers, prices: Floats, pairs: Integers) -> Floats:
    deltas = np.empty(len(pairs))
    for index in range(len(pairs)):
        deltas[index] = swap_delta(terms, locations, prices, pairs[index, 0], pairs[index, 1])
    return deltas


@kernel
def swaps_towards(locations: Integers, guide: Integers) -> Integers:
    """The swaps that put a facility where `guide` has it, the lower facility first."""
    holder = np.empty_like(locations)
    for facility in range(len(locations)):
        holder[locations[facility]] = facility
    pairs, count = np.empty((len(locations), 2), np.int64), 0
    for one in range(len(locations)):
        other = holder[guide[one]]
        if one < other or holder[guide[other]] != one:  # A swap that serves both is listed once.
            pairs[count, 0], pairs[count, 1] = min(one, other), max(one, other)
            count += 1
    return pairs[:count]


@kernel
def rearrange(terms: Terms, locations: Integers, prices: Floats, wanted: Integers) -> None:
    """Swap until `locations` is `wanted`."""
    for one in range(len(locations)):
        for other in range(one + 1, len(locations)):
            if locations[other] == wanted[one]:
                swap(terms, locations, prices, one, other)
