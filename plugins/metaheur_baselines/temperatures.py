"""Temperatures in the problem's own units, from a sample of its worsening moves."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np


def temperature_for(acceptance: float, rises: Sequence[float]) -> float:
    """The temperature at which the Metropolis rule accepts that share of the positive `rises`.

    >>> round(temperature_for(0.5, [10, 10]), 2)  # 10 / ln 2
    14.43
    """
    sizes = np.asarray(rises, dtype=np.float64)
    low, high = (float(end) / -math.log(acceptance) for end in (sizes.min(), sizes.max()))
    while high > 1.001 * low:
        middle = math.sqrt(low) * math.sqrt(high)
        if np.exp(-sizes / middle).mean() < acceptance:
            low = middle
        else:
            high = middle
    return high
