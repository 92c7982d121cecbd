"""What is asked of a design and what everything costs, by link, site and demand."""

from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur_backbone.tariff import FIT, Tariff

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@attrs.frozen(kw_only=True, eq=False)
class Terms:
    """The rules and prices, in the numbering of the network.

    Attributes:
        protect: none, link or node.
        duplex: Whether a link's load is its larger direction, and not the sum of the two.
        site_cost: By node; 0 where a site exists.
        site_exists: By node.
        fixed: By link, the cost of building it; 0 where it exists.
        exists: By link.
        allowed: By link: neither it nor one of its sites is ruled out.
        indoor: By link: it joins an access node to its own site, for nothing.
        km: By link, its length.
        paid: By link, the capacity that is there already.
        toll: By link, the cost of each unit of load, apart from the capacity for it.
        scale: By link, the factor on its tariff's prices; with none, a unit's price.
        tariffs: By link, its modules, or None.
        max_km: By demand, the limit on each of its paths.
        max_hops: By demand, the same in links; indoor ones do not count.
    """

    protect: str
    duplex: bool
    site_cost: Floats
    site_exists: Flags
    fixed: Floats
    exists: Flags
    allowed: Flags
    indoor: Flags
    km: Floats
    paid: Floats
    toll: Floats
    scale: Floats
    tariffs: tuple[Tariff | None, ...]
    max_km: Floats
    max_hops: Floats

    @property
    def paths(self) -> int:
        return 1 if self.protect == "none" else 2

    @property
    def modular(self) -> bool:
        return any(self.tariffs)

    @property
    def coupled(self) -> bool:
        """Whether, over given links, a demand's best route depends on the others'."""
        return self.modular or self.duplex or bool(self.paid.any())

    @property
    def limited(self) -> bool:
        return bool(np.isfinite(self.max_km).any() or np.isfinite(self.max_hops).any())

    def carried(self, load: Floats) -> Floats:
        """Each link's load, from the volumes on its two arcs."""
        both: Floats = load[:, :2].max(axis=1) if self.duplex else load[:, :2].sum(axis=1)
        return both

    def bought(self, link: int, load: float) -> tuple[list[int], float, float]:
        """The modules that a load needs on a link, the capacity that they add, and their cost."""
        tariff, scale, paid = self.tariffs[link], float(self.scale[link]), float(self.paid[link])
        if tariff is None:
            return [], max(0.0, load - paid), scale * max(0.0, load - paid)
        counts = tariff.mix(load * FIT - paid)
        capacity = sum(n * size for n, size in zip(counts, tariff.sizes, strict=True))
        price = sum(n * price for n, price in zip(counts, tariff.prices, strict=True))
        return counts, capacity, scale * price
