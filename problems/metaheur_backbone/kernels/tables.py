"""The problem as kernels see it: a few arrays of records, with scratch fields beside the data."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numpy.typing import NDArray

from metaheur import ConfigError, InputError
from metaheur.compiled import kernel
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance

MAX_CELLS = 100_000_000
Array = NDArray[Any]

# Without reference counts, a call with many arrays costs little.
entry = kernel(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)
"""For a kernel that Python calls."""
inner = kernel(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, no_cpython_wrapper=True)
"""For one that only kernels call."""
whole = cast(Callable[[Any], int], np.int64)
"""One type for all whole arguments, so that a kernel is compiled once."""


def _record(floats: str, wholes: str, flags: str) -> np.dtype[Any]:
    kinds = (floats, "f8"), (wholes, "i8"), (flags, "?")
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


NODE = _record(
    "cost distance potential km_left hops_left near far",
    # Its arcs are around[first + 1 : end], those to sites before `middle`, the shortest first.
    # Its demands are ending[first_demand:last_demand]. `links` counts those that carry something.
    "first middle end first_demand last_demand links "
    "queued parent entry exit other_exit place from_source to_target visits",
    "settled changed",
)
LINK = _record(
    # The data; `rate` is the least that a unit of load can cost in the long run.
    "fixed toll scale paid rate bulk_size bulk_price "
    # The draft: the load each way, its price, the load that this price covers, and a factor on
    # the price of more.
    "forth back price room bias",
    "first_step last_step paths",
    "allowed indoor active waived added dropped",
)
ARC = np.dtype(
    [("weight", "f8"), ("km", "f8"), ("head", "u4"), ("indoor", "?"), ("taken", "?")], align=True
)
# `twin` is the opposite demand, if it has the same limits; `floor` the least rate of any route.
DEMAND = _record("volume max_km max_hops floor rank", "source target twin", "picked waiting")
FRAME = _record("cost km hops key", "arc tried", "")
# Of a move's demands. Those routed: how many, their volume, and the sums of their rates' rises and
# of their squares, by volume. Those waiting: their volume, their old cost and their least.
TALLY = _record("count volume rise square waiting old least", "", "")
NARROW, WIDE = 0, 1
ACTIVE, PICKED, CHOICES = 0, 1, 2


class Tables(NamedTuple):
    """Kernels change a *draft* in these, and copy it to a design only when told to.

    Attributes:
        access: How many nodes are access nodes.
        apart: Whether a demand's two paths may share no site.
        duplex: As in `Terms`.
        coupled: As in `Terms`.
        steps: The tariffs' staircases: capacity and price.
        around: Each node's arcs.
        ending: Each access node's demands.
        ranked: All demands, the largest first.
        ways: At a node's `first`, a count and so many arcs that a path may leave by. The row
            `NARROW` has those of the active links, and `WIDE` all.
        active: The links that the draft may use without opening another.
        picked: The demands that the draft routes anew.
        counts: The lengths of `ACTIVE`, `PICKED` and `CHOICES`.
        draft: The routes of the picked demands.
        fallback: Under limits, a valid route for each demand.
        stack: The path under way in a search within limits.
        choices: The moves at one node.
        shares: The relaxed design, by the columns of one commodity of the bound.
        stream: The random numbers within a move, which the move itself seeds.
        tally: One `TALLY`.
    """

    access: int
    apart: bool
    duplex: bool
    coupled: bool
    nodes: Array
    links: Array
    arcs: Array
    demands: Array
    steps: Array
    around: Array
    ending: Array
    ranked: Array
    ways: Array
    active: Array
    picked: Array
    counts: Array
    draft: Array
    fallback: Array
    stack: Array
    choices: Array
    shares: Array
    stream: Array
    tally: Array


def build(network: Instance, terms: Terms) -> Tables:
    if numba.config.DISABLE_JIT:
        raise ConfigError("the backbone kernels run only as machine code; unset NUMBA_DISABLE_JIT")
    count, access = len(network.ids), network.access_count
    shape = len(network.demands), terms.paths, count - access + 2
    if (cells := shape[0] * shape[1] * shape[2]) > MAX_CELLS:
        raise InputError(
            f"the paths of {shape[0]:,} demands over {count - access:,} sites need {cells:,} "
            f"cells; the limit is {MAX_CELLS:,}: offer fewer sites"
        )
    nodes = np.zeros(count, NODE)
    nodes["cost"] = terms.site_cost
    links, steps = _links(terms)
    arcs = np.zeros(2 * len(links), ARC)
    arcs["head"] = network.ends[:, ::-1].ravel()
    arcs["km"], arcs["indoor"] = terms.km.repeat(2), terms.indoor.repeat(2)
    around = _around(network, terms, nodes)
    ends = network.demands.ravel()
    nodes["last_demand"] = np.bincount(ends, minlength=count).cumsum()
    nodes["first_demand"][1:] = nodes["last_demand"][:-1]
    return Tables(
        access=access,
        apart=terms.protect == "node",
        duplex=terms.duplex,
        coupled=terms.coupled,
        nodes=nodes,
        links=links,
        arcs=arcs,
        demands=_demands(network, terms),
        steps=steps,
        around=around,
        ending=(np.argsort(ends, kind="stable") // 2).astype(np.uint32),
        ranked=np.argsort(-network.volume, kind="stable").astype(np.uint32),
        ways=np.stack([np.zeros_like(around), around]),
        active=np.zeros(len(links), np.uint32),
        picked=np.zeros(shape[0], np.uint32),
        counts=np.zeros(3, np.int64),
        draft=np.zeros(shape, np.int32),
        fallback=np.zeros(shape if terms.limited else (0, *shape[1:]), np.int32),
        stack=np.zeros(2 * shape[2] + 2, FRAME),
        choices=np.zeros((16 * count, 2), np.int64),
        shares=np.zeros(network.transit_link_count + 3 * (count - access) + 2, np.float32),
        stream=np.zeros(1, np.uint64),
        tally=np.zeros(1, TALLY),
    )


def _links(terms: Terms) -> tuple[Array, Array]:
    links = np.zeros(len(terms.fixed), LINK)
    for name in ("fixed", "toll", "scale", "paid", "indoor", "allowed"):
        links[name] = getattr(terms, name)
    links["rate"], links["bias"] = terms.scale, 1
    steps: list[tuple[float, float]] = []
    places: dict[int, int] = {}
    for number in np.flatnonzero(terms.scale).tolist() if terms.modular else ():
        if tariff := terms.tariffs[number]:
            if id(tariff) not in places:
                places[id(tariff)] = len(steps)
                steps += zip(tariff.steps, tariff.costs, strict=True)
            link, first = links[number], places[id(tariff)]
            link["first_step"], link["last_step"] = first, first + len(tariff.steps) - 1
            link["bulk_size"] = tariff.sizes[tariff.bulk]
            link["bulk_price"] = tariff.prices[tariff.bulk]
            link["rate"] *= link["bulk_price"] / link["bulk_size"]
    links["rate"] += terms.toll
    return links, np.array(steps, np.float64).reshape(-1, 2)


def _around(network: Instance, terms: Terms, nodes: Array) -> Array:
    arcs = np.flatnonzero(terms.allowed.repeat(2))
    tail, head, link = network.ends.ravel()[arcs], network.ends.ravel()[arcs ^ 1], arcs // 2
    to_access = head < network.access_count
    keys = terms.fixed[link], terms.km[link], ~terms.indoor[link], to_access, tail
    order = np.lexsort(keys)
    degree = np.bincount(tail, minlength=len(nodes))
    to_sites = np.bincount(tail[~to_access], minlength=len(nodes))
    nodes["end"] = (degree + 1).cumsum()
    nodes["first"] = nodes["end"] - degree - 1
    nodes["middle"] = nodes["first"] + 1 + to_sites
    around = np.zeros(len(arcs) + len(nodes), np.uint32)
    around[np.arange(len(arcs)) + tail[order] + 1] = arcs[order]
    around[nodes["first"]] = to_sites
    return around


def _demands(network: Instance, terms: Terms) -> Array:
    demands = np.zeros(len(network.demands), DEMAND)
    source, target = network.demands.T
    demands["source"], demands["target"], demands["volume"] = source, target, network.volume
    # Lengths are summed in any order, so a path at the very limit must not hang on rounding.
    demands["max_km"], demands["max_hops"] = terms.max_km * (1 + 1e-12), terms.max_hops
    keys, opposite = (a * network.access_count + b for a, b in ((source, target), (target, source)))
    twin = np.searchsorted(keys, opposite).clip(max=max(0, len(keys) - 1))
    alike = (terms.max_km[twin] == terms.max_km) & (terms.max_hops[twin] == terms.max_hops)
    demands["twin"] = np.where((keys[twin] == opposite) & alike, twin, -1)
    return demands
