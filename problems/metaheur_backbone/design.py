from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray


@attrs.define(eq=False)
class Design:
    """A route for each demand. The links, sites and modules are those that the routes need.

    An arc is a link in one direction: `2 * link` from its lower end, `2 * link + 1` towards it.

    Attributes:
        routes: By demand and path: the number of arcs, and then the arcs. No arcs means that the
            demand still waits, in a partial design.
        load: By link: the volume on each of its two arcs, and the number of paths over it.
    """

    routes: NDArray[np.int32]
    load: NDArray[np.float64]
