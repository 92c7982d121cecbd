"""The arrays of the Lagrangian relaxation; docs/problems/tnllp.md derives it.

Pairs are grouped by origin, and a group's pairs lie in blocks of LANES consecutive targets. Each
pair has two potentials at each site, on the way in and on the way out, and one at each of its
ends. A group's potentials are rows of all its blocks: in and out by site, then origin, then target.

Access links lie in dense tables of cells, by chunk of LANES access nodes and by site, so that a
block meets its targets' links in one load. A link that is not to be had has an infinite unit cost.
Access nodes count backwards here, which fills the blocks best.
"""

from __future__ import annotations

import math
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from metaheur_networks import Instance
from metaheur_tnllp.kernels.bundle import Bundle, Floats, Ints, Records, record
from metaheur_tnllp.kernels.lanes import LANES
from metaheur_tnllp.kernels.workspace import padded

FREE, OPEN, CLOSED = 0, 1, 2
MAX_BYTES = 1 << 30

Singles: TypeAlias = Annotated[NDArray[np.float32], np.float32]

_HEAD = record(
    "live_links live_sites cursor centre steps reds age ticks",
    "scale volume_scale sum value best target pace blend norm next_norm dot",
)
_GROUP = record("origin cell first_block blocks start")
_LINK = record("a b cell", "unit fixed gain use mean")
_SITE = record("", "cost value use mean")


class Relaxation(Bundle):
    """The ascent works in float32 on costs scaled by a power of two; proofs use float64."""

    head: Annotated[Records, _HEAD]
    groups: Annotated[Records, _GROUP]
    links: Annotated[Records, _LINK]  # An access link has a cell; a transit link, sites a and b.
    sites: Annotated[Records, _SITE]
    states: Annotated[NDArray[np.int8], np.int8]  # By link, then by site.
    live_links: Ints  # The transit links that are not closed.
    live_sites: Ints
    chunks: Ints  # By block: the cell of its first target at the first site.
    targets: Ints  # By block and lane, or -1.
    weights: Singles  # By block and lane: the relative size of the pair's steps.
    potentials: Singles  # Twice over: the best so far, from `centre`, and the trial.
    direction: Singles  # The mean subgradient: imbalance and excess use, in place of in and out.
    flows: Singles  # One group's flows in and out.
    use: Singles  # By cell: whether the link is in the relaxed design.
    mean: Singles  # By cell: the mean of `use`.
    volume: Singles  # By block and lane; the others are by cell.
    unit: Singles
    fixed: Singles
    ceiling: Singles  # A link is used if its value is below this: 0, or infinite if it is OPEN.
    gain: Singles
    exact_volume: Floats
    exact_unit: Floats
    exact_fixed: Floats
    exact_gain: Floats


def relax(network: Instance, size: float) -> Relaxation | None:
    """The relaxation for costs of about `size`; None if it would take more than MAX_BYTES."""
    access, width = network.access_count, padded(network.access_count)
    count = len(network.ids) - access
    origins, places = network.pairs[:, 0], access - 1 - network.pairs[:, 1]
    chunks = (origins * width + places) // LANES
    keys = np.bincount(chunks).nonzero()[0]
    block = keys.searchsorted(chunks)
    rows = (2 * count + 2) * LANES
    if 12 * rows * len(keys) > MAX_BYTES:
        return None

    def cell(place: Any, site: Any) -> Any:
        return (place // LANES * count + site) * LANES + place % LANES

    head = np.zeros(1, _HEAD)
    head["scale"] = scale = 2.0 ** -math.frexp(size)[1]
    head["volume_scale"] = volume_scale = 2.0 ** -math.frexp(network.pair_volume.max())[1]
    blocks = np.bincount(keys * LANES // width)
    origin, blocks = blocks.nonzero()[0], blocks[blocks > 0]
    first = blocks.cumsum() - blocks
    groups = np.zeros(len(origin), _GROUP)
    groups["origin"], groups["cell"] = origin, cell(access - 1 - origin, 0)
    groups["first_block"], groups["blocks"], groups["start"] = first, blocks, first * rows
    targets, volume = np.full(len(keys) * LANES, -1, np.int32), np.zeros(len(keys) * LANES)
    targets[block * LANES + places % LANES] = network.pairs[:, 1]
    volume[block * LANES + places % LANES] = network.pair_volume * volume_scale
    links, sites = np.zeros(len(network.ends), _LINK), np.zeros(count, _SITE)
    links["a"], links["b"] = network.ends.T - access
    links["cell"] = np.where(links["a"] < 0, cell(-1 - links["a"], links["b"]), -1)
    links["unit"] = network.unit_cost * (scale / volume_scale)
    links["fixed"], sites["cost"] = network.fixed_cost * scale, network.node_cost[access:] * scale
    cells = width * count
    return Relaxation(
        head=head,
        groups=groups,
        links=links,
        sites=sites,
        states=len(links) + count,
        live_links=len(links),
        live_sites=count,
        chunks=cell(keys * LANES % width, 0),
        targets=targets,
        weights=np.sqrt(volume),
        potentials=2 * rows * len(keys),
        direction=rows * len(keys),
        flows=rows * int(blocks.max()),
        volume=volume,
        exact_volume=volume,
        unit=np.full(cells, np.inf, np.float32),
        exact_unit=np.full(cells, np.inf),
        **dict.fromkeys(["use", "mean", "fixed", "ceiling", "gain"], cells),
        **dict.fromkeys(["exact_fixed", "exact_gain"], cells),
    )
