from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray


def _flags(installed: ArrayLike) -> NDArray[np.bool_]:
    flags = np.asarray(installed, np.bool_, order="C")
    return flags if flags.flags.writeable else flags.copy()


@attrs.frozen(unsafe_hash=False)
class Design:
    """A solution: a set of links. Its sites, routes, capacities and cost follow from them.

    A design caches nothing, so a move may change `installed` in place and need do no more.

    Attributes:
        installed: One flag for each link of the network.
    """

    installed: NDArray[np.bool_] = attrs.field(
        converter=_flags, eq=attrs.cmp_using(eq=np.array_equal)
    )

    def __repr__(self) -> str:
        return f"<Design with links {np.flatnonzero(self.installed).tolist()}>"
