"""Allocating demands one by one, and taking them out again."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur import Rule
from metaheur.compiled import below, select
from metaheur_tnllp.kernels.bundle import Flags, Floats, Ints, Records, record
from metaheur_tnllp.kernels.cheapest import cheapest, map_distances
from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.links import load_links, store_links, toggle
from metaheur_tnllp.kernels.scalars import greater, lesser
from metaheur_tnllp.kernels.workspace import BUDGET, Workspace

NONE, VOLUME, DISTANCE, COST = range(4)
DEMAND = record("source target start length", "volume")  # Its path is a span of the pool.
TALLY = record("waiting scored used")  # Of the queue, of its scores, and of the pool.
ANY, SCORE_ONLY = -1, -2


@entry
def allocate(
    work: Workspace,
    installed: Flags,
    users: Ints,
    demands: Records,
    queue: Ints,
    scores: Floats,
    pool: Ints,
    tallies: Records,
    rank: int,
    charge: int,
    place: int,
    rule: Rule | None,
    stream: NDArray[np.uint64],
) -> None:
    """Allocate the demand at a `place` in the queue, or ANY that `rule` picks until none waits.

    Without a rule the pick is uniform, and `select` need not be compiled. With SCORE_ONLY it brings
    the queue's scores up to date. It returns early when the budget is spent or the pool is full.
    """
    load_links(work, installed)
    head, nodes, tally = work.head[0], work.nodes, tallies[0]
    scoring = place == SCORE_ONLY or rule is not None
    head.ticks = 0
    while tally.waiting and head.ticks < BUDGET and tally.used + len(nodes) <= len(pool):
        if tally.scored < tally.waiting and scoring:
            demand = demands[queue[tally.scored]]
            score = -demand.volume if rank == VOLUME else 0.0
            if rank == COST:
                score = cheapest(work, demand.source, demand.target, demand.volume, charge)
            elif rank == DISTANCE:
                map_distances(work, demand.target)
                row, score = demand.target * head.sites - head.access, np.inf
                for at in range(nodes[demand.source].first, nodes[demand.source].first_access):
                    score = lesser(
                        score, work.arcs[at].unit + work.shortest[row + work.arcs[at].to]
                    )
                head.ticks += head.sites
            scores[tally.scored] = score
            tally.scored += 1
            continue
        if place == SCORE_ONLY:
            break
        if rule is None:
            at = below(stream, tally.waiting) if place == ANY else place
        else:
            at = select(rule, scores[: tally.waiting], stream)
            head.ticks += 2 * tally.waiting
        demand = demands[queue[at]]
        tally.scored = (
            tally.waiting - 1 if tally.scored == tally.waiting else lesser(tally.scored, at)
        )
        tally.waiting -= 1
        queue[at], scores[at] = queue[tally.waiting], scores[tally.waiting]
        # From the higher end, which is the leaf where one node serves many.
        start, node = greater(demand.source, demand.target), lesser(demand.source, demand.target)
        cheapest(work, start, node, demand.volume, charge)
        demand.start = tally.used
        while node != start:
            link = nodes[node].via
            pool[tally.used] = link
            tally.used += 1
            users[link] += 1
            if not work.seen[link]:
                toggle(work, link)
                tally.scored *= rank != COST
            node = work.links[link].a + work.links[link].b - node
        demand.length = tally.used - demand.start
        if place != ANY:
            break
    store_links(work, installed)


@entry
def release(
    installed: Flags,
    users: Ints,
    demands: Records,
    queue: Ints,
    pool: Ints,
    tallies: Records,
    chosen: NDArray[np.int64],
) -> None:
    tally = tallies[0]
    tally.scored = 0
    for index in chosen:
        if not 0 <= index < len(demands) or not demands[index].length:
            raise ValueError("only an allocated demand can be removed")
        demand = demands[index]
        for at in range(demand.start, demand.start + demand.length):
            users[pool[at]] -= 1
            installed[pool[at]] = users[pool[at]] > 0
        demand.length, queue[tally.waiting] = 0, index
        tally.waiting += 1


@entry
def mark_users(demands: Records, pool: Ints, links: Flags, marks: Flags) -> None:
    """Mark the demands whose paths use any of the flagged links."""
    for index in range(len(demands)):
        for at in range(demands[index].start, demands[index].start + demands[index].length):
            marks[index] |= links[pool[at]]
