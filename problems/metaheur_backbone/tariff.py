"""What capacity costs in whole modules: the cheapest mix for every load."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from metaheur import InputError

MAX_STEPS = 20_000
FIT = 1 - 1e-11
"""A load fits a capacity if this share of it does: a sum of volumes is rounded."""


class Module(NamedTuple):
    """A size in which capacity is sold. It costs `each`, plus `price` times a link's unit cost."""

    capacity: float
    price: float
    each: float = 0.0


class Tariff:
    """The staircase of the cheapest mixes, up to where it only repeats the `bulk` module.

    >>> tariff = Tariff([10, 40], [10, 25], most=1000)
    >>> tariff.mix(20), tariff.mix(21), tariff.mix(405)
    ([2, 0], [0, 1], [1, 10])

    Attributes:
        sizes: Each module's capacity.
        prices: Each module's price.
        bulk: The module with the lowest price for a unit of capacity.
        steps: The rising capacities of the mixes, from 0.
        costs: Their prices.
    """

    def __init__(self, sizes: Sequence[float], prices: Sequence[float], most: float) -> None:
        self.sizes, self.prices = tuple(sizes), tuple(prices)
        kinds = range(len(sizes))
        self.bulk = bulk = min(kinds, key=lambda m: (prices[m] / sizes[m], -sizes[m]))
        self.steps, self.costs = steps, costs = [0.0], [0.0]
        self._made_of = [(0, 0)]  # An earlier step, and the module that is added to it.
        bases, irregular, largest = [0] * len(sizes), 0.0, max(sizes)
        # A step depends on those within the largest module below it. So once that whole stretch
        # was made by adding the bulk module, all further steps are.
        while steps[-1] < min(most, irregular + largest):
            for m in kinds:
                while bases[m] + 1 < len(steps) and (steps[bases[m]] + sizes[m]) * FIT <= steps[-1]:
                    bases[m] += 1
            offers = [costs[bases[m]] + prices[m] for m in kinds]
            m = min(kinds, key=lambda m: (offers[m], -steps[bases[m]] - sizes[m]))
            m = bulk if offers[bulk] <= offers[m] * (1 + 1e-14) else m
            steps.append(steps[bases[m]] + sizes[m])
            costs.append(offers[m])
            self._made_of.append((bases[m], m))
            irregular = irregular if m == bulk else steps[-1]
            if len(steps) > MAX_STEPS:
                raise InputError(
                    f"the modules of {min(sizes):g} to {largest:g} make more than {MAX_STEPS:,} "
                    "mixes worth buying; leave out the smallest"
                )

    def mix(self, load: float) -> list[int]:
        """How many of each module carry `load` most cheaply."""
        counts, size = [0] * len(self.sizes), self.sizes[self.bulk]
        counts[self.bulk] = max(0, math.ceil((load - self.steps[-1]) / size))
        step = min(bisect_left(self.steps, load - counts[self.bulk] * size), len(self.steps) - 1)
        while step:
            step, module = self._made_of[step]
            counts[module] += 1
        return counts
