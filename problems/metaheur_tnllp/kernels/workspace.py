"""A network as kernels see it, with a memo of the last set of links that they evaluated."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.instance import Instance
from metaheur_tnllp.kernels.lanes import LANES

FAR = 1e200  # No path. It is finite, so that a volume of 0 cancels it.
UNSERVED = 1e100  # A cost above this contains a FAR.
GAIN = 1e-12  # A smaller relative gain may be rounding.
BUDGET = 10_000_000  # The ticks, each about a nanosecond, after which a long kernel returns.

Records = NDArray[Any]
Flags = NDArray[np.bool_]


def record(ints: str = "", floats: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype(fields, align=True)


_LINK = record("a b users", "unit fixed load")
_ARC = record("to link", "unit")
_PAIR = record("origin target entry exit start end", "volume")
_HEAP = record("item", "key")
_NODE = record(
    # Fixed: where its arcs, its arcs to access nodes and its blocks begin.
    "first first_access first_block "
    # The memo; each of the last four holds the epoch at which that item was computed.
    "degree slot site column_at row_at tree_at routed_at "
    # The numbering of `find_bridges`, and scratch for shortest paths.
    "entered left low parent cursor via stamp",
    "cost volume owed label",
)
_HEAD = record(
    "access origins width epoch numbered_at routed_at open stride floyd priced stamp ticks",
    "cost routing",
)


class Workspace(NamedTuple):
    """Everything in the memo is a function of `seen` alone, computed when first needed.

    A kernel begins by loading a design, which updates only what differs. So one workspace serves
    any number of designs, and no result depends on what was evaluated before. The epoch counts
    the changes to the transit network, each of which outdates all distances.

    An access node's partners are held in blocks of LANES consecutive nodes. Installed sites have
    consecutive slots, in the order of their numbers.
    """

    head: Records
    nodes: Records  # With one more at the end, where the last node's ranges stop.
    links: Records
    pairs: Records
    arcs: Records  # On offer, by node: to sites and then to access nodes, cheap ones first.
    blocks: NDArray[np.int64]  # Each block's first partner.
    members: NDArray[np.int32]  # By block and lane: the pair, or -1.
    volume: NDArray[np.float64]  # By block: the volumes, then those to lower partners only.
    seen: Flags  # The installed links.
    held: Records  # Their arcs, at the same offsets as `arcs`, by falling node number.
    between: NDArray[np.float64]  # By slot and slot: the distance.
    reach: NDArray[np.float64]  # By slot and access node: the distance.
    distance: NDArray[np.float64]  # By block, for lower partners.
    trees: NDArray[np.int32]  # By slot and slot: the last link of a shortest path.
    hubs: NDArray[np.int32]  # By slot and slot: the pairs that enter and leave there.
    rows: NDArray[np.float64]  # Scratch.
    heap: Records


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


def build(network: Instance) -> Workspace:
    access, size = network.access_count, len(network.ids)
    width, stride = padded(access), padded(size - access)
    head, nodes = np.zeros(1, _HEAD), np.zeros(size + 1, _NODE)
    head["access"], head["width"], head["epoch"] = access, width, 1
    head["origins"] = network.pairs[:, 0].max(initial=-1) + 1
    nodes["cost"][:-1] = network.node_cost
    links, pairs = np.zeros(len(network.ends), _LINK), np.zeros(len(network.pairs), _PAIR)
    links["a"], links["b"] = network.ends.T
    links["unit"], links["fixed"] = network.unit_cost, network.fixed_cost
    pairs["origin"], pairs["target"] = network.pairs.T
    pairs["volume"] = network.pair_volume
    arcs = _arcs(network, nodes)
    blocks, members, volume = _blocks(network, nodes, width)
    return Workspace(
        *(head, nodes, links, pairs, arcs, blocks, members, volume),
        seen=np.zeros(len(links), np.bool_),
        held=np.zeros(len(arcs), _ARC),
        between=np.zeros(stride * stride),
        reach=np.zeros(stride * width),
        distance=np.zeros(len(members)),
        trees=np.zeros(stride * stride, np.int32),
        hubs=np.zeros(stride * stride, np.int32),
        rows=np.zeros(2 * width + stride),
        heap=np.zeros(len(arcs) + size + 1, _HEAP),
    )


def _arcs(network: Instance, nodes: Records) -> Records:
    tails, heads = network.ends.ravel(), network.ends[:, ::-1].ravel()
    group = 2 * tails + (heads < network.access_count)
    order = np.lexsort((network.unit_cost.repeat(2), network.fixed_cost.repeat(2), group))
    starts = np.searchsorted(group[order], np.arange(2 * len(nodes)))
    nodes["first"], nodes["first_access"] = starts[::2], starts[1::2]
    arcs = np.zeros(len(order), _ARC)
    arcs["to"], arcs["link"], arcs["unit"] = heads[order], order // 2, network.unit_cost[order // 2]
    return arcs


def _blocks(
    network: Instance, nodes: Records, width: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]:
    owners, partners = network.pairs.ravel(), network.pairs[:, ::-1].ravel()
    volumes, lanes = network.pair_volume.repeat(2), partners % LANES
    chunks = (owners * width + partners) // LANES
    used = np.zeros(network.access_count * width // LANES, np.bool_)
    used[chunks] = True
    keys, block = np.flatnonzero(used) * LANES, used.cumsum()[chunks] - 1
    nodes["first_block"] = np.searchsorted(keys, np.arange(len(nodes)) * width)
    nodes["volume"] = np.bincount(owners, volumes, len(nodes))
    members = np.full(len(keys) * LANES, -1, np.int32)
    members[block * LANES + lanes] = np.arange(len(owners)) // 2
    volume = np.zeros(len(keys) * 2 * LANES)
    volume[2 * block * LANES + lanes] = volumes
    volume[(2 * block + 1) * LANES + lanes] = volumes * (partners < owners)
    return keys % max(width, 1), members, volume
