"""Temperatures in the problem's own units, from a sample of its worsening moves."""

from __future__ import annotations

import math
from collections.abc import Sequence


def temperature_for(acceptance: float, rises: Sequence[float]) -> float:
    """The temperature at which the Metropolis rule accepts that share of the positive `rises`.

    >>> round(temperature_for(0.5, [10, 10]), 2)  # 10 / ln 2
    14.43
    """
    low = high = rises[0]
    for rise in rises:
        low, high = min(low, rise), max(high, rise)
    low, high = low / -math.log(acceptance), high / -math.log(acceptance)
    while high > 1.001 * low:
        middle, accepted = low * math.sqrt(min(high / low, 1e300)), 0.0
        for rise in rises:
            accepted += math.exp(-rise / middle)
        if accepted < acceptance * len(rises):
            low = middle
        else:
            high = middle
    return high
