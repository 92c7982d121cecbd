"""Swaps, priced in constant time and made in one vectorised pass over the prices."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, kernel, uniform

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Terms(NamedTuple):
    """The matrices without their diagonals, as the kernels read them.

    Facility f at location l adds `flows[t, f, g] * distances[t, l, m]`, summed over the layers t,
    to the price of g at m. There is a layer for each direction, or one for both if either matrix
    is symmetric.

    Attributes:
        mutual_flow: The flow between two facilities, both directions together.
        round_trip: The distance between two locations, there and back.
        noise: The largest delta that may be rounding alone; 0 where all sums are exact.
    """

    flows: Floats
    distances: Floats
    mutual_flow: Floats
    round_trip: Floats
    noise: float


@kernel(inline="always")
def swap_delta(terms: Terms, locations: Integers, prices: Floats, one: int, other: int) -> float:
    # Unsigned indices spare the check for negative ones, a good part of a scan's time.
    f, g = np.uint64(one), np.uint64(other)
    here, there = np.uint64(locations[f]), np.uint64(locations[g])
    delta = prices[f, there] - prices[f, here] + (prices[g, here] - prices[g, there])
    delta += terms.mutual_flow[f, g] * terms.round_trip[here, there]
    return float(delta) if abs(delta) > terms.noise else 0.0


@kernel
def swap(terms: Terms, locations: Integers, prices: Floats, one: int, other: int) -> float:
    """Exchange two facilities' locations; return the delta."""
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
def descend(terms: Terms, locations: Integers, prices: Floats, swaps: int) -> tuple[float, bool]:
    """Make at most so many improving `swaps`; return their delta and whether none is left."""
    total, settled = 0.0, False
    while not settled:
        settled = True
        for one in range(len(locations)):
            for other in range(one + 1, len(locations)):
                if swap_delta(terms, locations, prices, one, other) < 0:
                    if not swaps:
                        return total, False
                    total += swap(terms, locations, prices, one, other)
                    swaps, settled = swaps - 1, False
    return total, True


@kernel
def anneal(
    terms: Terms,
    locations: Integers,
    prices: Floats,
    temperature: float,
    steps: int,
    stream: NDArray[np.uint64],
) -> float:
    total, coldness, size = 0.0, 1 / max(temperature, 1e-100), len(locations)
    for _ in range(steps if size > 1 else 0):
        one, other = below(stream, size), below(stream, size - 1)
        other += other >= one
        loss = swap_delta(terms, locations, prices, one, other) * coldness
        if loss <= 0 or (loss < 30 and uniform(stream) < math.exp(-loss)):
            total += swap(terms, locations, prices, one, other)
    return total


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
