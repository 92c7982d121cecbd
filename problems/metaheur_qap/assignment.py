from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray


@attrs.define(eq=False)
class Assignment:
    """A location for each facility. Make one with `QAP.assignment`; change it with `QAP.swap`.

    Attributes:
        locations: Each facility's location, counted from 0.
        prices: `prices[f, l]` is what facility f's flows would cost from location l, with all
            others where they are. It gives a swap's delta in constant time.
        cost: The objective.
    """

    locations: NDArray[np.int64]
    prices: NDArray[np.float64]
    cost: float
