"""A network as kernels see it, with a memo of the last set of links that they evaluated."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from metaheur_networks import Instance
from metaheur_tnllp.kernels.bundle import Bundle, Flags, Floats, Ints, Records, record
from metaheur_tnllp.kernels.compiling import sharing
from metaheur_tnllp.kernels.heap import HEAP
from metaheur_tnllp.kernels.lanes import LANES

FAR = 1e200  # No path. It is finite, so that a volume of 0 cancels it.
UNSERVED = 1e100  # A cost above this contains a FAR.
GAIN = 1e-12  # A smaller relative gain may be rounding.
BUDGET = 10_000_000  # The ticks, each about a nanosecond, after which a long kernel returns.

_LINK = record("a b users stamp", "unit fixed load guide flow")
_ARC = record("to link", "unit fixed")
_PAIR = record("origin target inlet outlet start end", "volume")
_NODE = record(
    # Fixed: where its arcs, its arcs to access nodes and its blocks begin, and how many more
    # pairs start than end at it.
    "first first_access first_block balance "
    # The memo; each of the last four holds the epoch at which that item was computed.
    "degree slot site column_at row_at tree_at routed_at "
    # The numbering of `survey`, and scratch for shortest paths.
    "entered left low parent cursor surplus via stamp mapped",
    "cost volume owed label toll flow",
)
_HEAD = record(
    "access sites origins width first_transit "
    # The memo; outdated columns of `reach` lie between the two stale marks.
    "epoch numbered_at routed_at open stride floyd stale_low stale_high priced loaded surveyed "
    "stamp ticks valued",
    "cost routing kept_cost kept_routing setting toll",
)


class Workspace(Bundle):
    """Everything in the memo is a function of `seen` alone, computed when first needed.

    A kernel begins by loading a design, which updates only what differs. So one workspace serves
    any number of designs, and no result depends on what was evaluated before. The epoch counts
    the changes to the transit network, each of which outdates all distances.

    An access node's partners are held in blocks of LANES consecutive nodes. Installed sites have
    consecutive slots, in the order of their numbers.
    """

    head: Annotated[Records, _HEAD]
    nodes: Annotated[Records, _NODE]  # One more at the end closes the last one's ranges.
    links: Annotated[Records, _LINK]
    pairs: Annotated[Records, _PAIR]
    arcs: Annotated[Records, _ARC]  # On offer, by node: to sites, then the rest; cheap first.
    blocks: Ints  # Each block's first partner.
    members: Ints  # By block and lane: the pair, or -1.
    volume: Floats  # By block: the volumes, then those to lower partners only.
    numbers: Ints  # By node and site: 1 more than the link, or 0.
    shortest: Floats  # By access node and site, once `mapped`: the distance over all on offer.
    kept: Flags  # The links to go back to after trying a move.
    options: Ints  # Listed moves, two numbers each.
    seen: Flags  # The installed links.
    held: Annotated[Records, _ARC]  # Their arcs, at the offsets of `arcs`, by falling `to`.
    between: Floats  # By slot and slot: the distance.
    reach: Floats  # By slot and access node: the distance.
    distance: Floats  # By block, for lower partners.
    trees: Ints  # By slot and slot: the last link of a shortest path.
    hubs: Ints  # By slot and slot: the pairs that enter and leave there.
    rows: Floats  # Scratch, for two numbers an access node.
    labels: Floats  # Scratch, by slot.
    heap: Annotated[Records, HEAP]


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


shared = sharing(Workspace)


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
    numbers = np.zeros((size, size - access), np.int32)
    a, b = network.ends.T
    numbers[a, b - access] = np.arange(1, len(links) + 1)
    numbers[access:] += numbers[access:].T.copy()
    head["sites"], head["first_transit"] = size - access, np.searchsorted(a, access)
    origins, targets = (np.bincount(ends, minlength=size + 1) for ends in network.pairs.T)
    nodes["balance"] = origins - targets
    arcs = _arcs(network, nodes)
    blocks, members, volume = _blocks(network, nodes, width)
    return Workspace(
        head=head,
        nodes=nodes,
        links=links,
        pairs=pairs,
        arcs=arcs,
        blocks=blocks,
        members=members,
        volume=volume,
        numbers=numbers.ravel(),
        shortest=access * (size - access),
        kept=len(links),
        options=2 * (size - access + 2) ** 2,
        seen=len(links),
        held=len(arcs),
        between=stride * stride,
        reach=stride * width,
        distance=len(members),
        trees=stride * stride,
        hubs=stride * stride,
        rows=2 * width,
        labels=stride,
        heap=len(arcs) + size + 1,
    )


def _arcs(network: Instance, nodes: Records) -> Records:
    tails, heads = network.ends.ravel(), network.ends[:, ::-1].ravel()
    group = 2 * tails + (heads < network.access_count)
    order = np.lexsort((network.unit_cost.repeat(2), network.fixed_cost.repeat(2), group))
    starts = np.searchsorted(group[order], np.arange(2 * len(nodes)))
    nodes["first"], nodes["first_access"] = starts[::2], starts[1::2]
    arcs = np.zeros(len(order), _ARC)
    arcs["to"], arcs["link"], arcs["unit"] = heads[order], order // 2, network.unit_cost[order // 2]
    arcs["fixed"] = network.fixed_cost[order // 2]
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
