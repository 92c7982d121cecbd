"""Seeded networks: uniform positions, gravity demands, every link on offer.

`n7`, `n14`, `n28` and `n49` have the node counts and the smallest, largest and total demand of
the networks in Mysłek (2002). They are not the paper's own files, which are lost.
"""

from __future__ import annotations

import math
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur import ConfigError
from metaheur_networks.data import NetworkData
from metaheur_networks.formats.cities.costing import (
    ACCESS_WEIGHT,
    TRANSIT_WEIGHT,
    link_cost_note,
    node_cost_note,
)
from metaheur_networks.formats.fields import check_size
from metaheur_networks.formats.options import Options

_LINK_FACTOR = 1e4
_MEAN_VOLUME = 1000


class _Shape(NamedTuple):
    sites: int
    side: int
    node_cost: float
    volumes: tuple[int, int, int] | None = None  # Smallest, largest, total.


_PAPER = {
    7: _Shape(5, 300, 1e5, (240, 1_920, 34_320)),
    14: _Shape(11, 300, 1e5, (120, 7_560, 172_320)),
    28: _Shape(15, 300, 1e5, (120, 30_240, 892_492)),
    49: _Shape(12, 600, 1e7, (36, 53_572, 2_788_073)),
}


def generate(size: int, options: Options) -> NetworkData:
    """The network with `size` access nodes. The cost options change nothing but its costs."""
    name = f"n{size}"
    if size < 2:
        raise ConfigError(f"{name}: a generated network needs at least 2 access nodes")
    check_size(size * (size - 1), "demands", name)
    shape = _PAPER.get(size) or _Shape(
        max(3, round(0.3 * size)), round(85 * math.sqrt(size)), 1e7 if size >= 49 else 1e5
    )
    count = size if options.sites == "all" else int(options.sites or shape.sites)
    check_size(count, "sites", name)
    check_size(size * count + math.comb(count, 2), "links", name)
    factor = _LINK_FACTOR if options.link_factor is None else options.link_factor
    node_cost = shape.node_cost if options.node_cost is None else options.node_cost
    seed = options.seed or 0

    # Sites are drawn last, so that more of them leave the rest as it was.
    rng = np.random.default_rng([size, seed])
    sources, targets = np.nonzero(~np.eye(size, dtype=bool))
    weights = 12 ** rng.random(size)
    volumes = _volumes(weights[sources] * weights[targets], shape.volumes)
    points = np.floor(rng.random((size + count, 2)) * shape.side).tolist()
    access, sites = [f"A{i + 1}" for i in range(size)], [f"T{i + 1}" for i in range(count)]
    positions = {node: (x, y) for node, (x, y) in zip(access + sites, points, strict=True)}
    links = []
    for weight, pairs in (
        (ACCESS_WEIGHT, product(access, sites)),
        (TRANSIT_WEIGHT, combinations(sites, 2)),
    ):
        for one, other in pairs:
            length = float(round(math.dist(positions[one], positions[other])))
            links.append((one, other, length, length * factor * weight))
    demands = zip(sources.tolist(), targets.tolist(), volumes.tolist(), strict=True)
    changed = {
        "sites": count != shape.sites and count,
        "links": factor != _LINK_FACTOR and f"{factor:g}",
        "nodes": node_cost != shape.node_cost and f"{node_cost:g}",
        "seed": seed,
    }
    return NetworkData(
        name=name + "".join(f"-{key}{value}" for key, value in changed.items() if value),
        access=access,
        sites=[(site, node_cost) for site in sites],
        links=links,
        demands=[(access[one], access[other], volume) for one, other, volume in demands],
        positions=positions,
        notes=(
            f"generated with seed={seed}; unit cost: the length",
            link_cost_note(factor),
            node_cost_note(node_cost),
        ),
    )


def _volumes(
    pull: NDArray[np.float64], figures: tuple[int, int, int] | None
) -> NDArray[np.float64]:
    """Whole volumes that rise with `pull` and, if they are given, meet the three figures."""
    if figures is None:
        return np.asarray(np.maximum(1, np.round(pull * _MEAN_VOLUME / pull.mean())))
    smallest, largest, total = figures
    rank = np.log(pull / pull.min())
    rank /= rank.max()
    low, high = 0.01, 100.0
    for _ in range(60):  # Bisect on the bend of the curve from the smallest to the largest.
        bend = math.sqrt(low * high)
        exact = smallest * (largest / smallest) ** rank**bend
        low, high = (bend, high) if exact.sum() > total else (low, bend)
    volumes = np.floor(exact + 1e-6)
    rounded_up = np.argsort(volumes - exact, kind="stable")[: total - int(volumes.sum())]
    volumes[rounded_up] += 1
    return np.asarray(volumes)
