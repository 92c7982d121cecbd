from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray


@attrs.define(eq=False)
class Cut:
    """A split of the nodes in two. Make one with `MaxCut.cut` and change it with `MaxCut.flip`.

    Attributes:
        sides: Each node's side, 0 or 1.
        gains: What moving each node to the other side would add to `weight`.
        weight: The weight of the edges between the sides.
    """

    sides: NDArray[np.int8]
    gains: NDArray[np.float64]
    weight: float
