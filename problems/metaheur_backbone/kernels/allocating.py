"""Routing waiting demands one by one, and taking routes out."""

from __future__ import annotations

from metaheur_backbone.kernels.drafts import (
    activate,
    begin,
    commit,
    find,
    lay_ways,
    lift,
    pick,
    place,
    solve,
)
from metaheur_backbone.kernels.paths import attach, detach
from metaheur_backbone.kernels.tables import NARROW, WIDE, Array, Tables, entry, whole


@entry
def allocate(
    t: Tables, routes: Array, load: Array, numbers: Array, given: Array, blend: float
) -> None:
    """Route these demands in order, each with its twin if that waits too, at the least added cost.

    With links `given`, a route keeps to those and the design's own wherever it can, and takes them
    to be paid for. With a negative `blend`, the demands are only taken out.
    """
    begin(t, load)
    for link in given:
        activate(t.links, t.active, t.counts, link)
        t.links[link].waived = True
    for number in numbers:
        pick(t.demands, t.picked, t.counts, number)
        twin = t.demands[number].twin
        if twin >= 0 and (blend < 0 or not routes[twin, 0, 0]):
            pick(t.demands, t.picked, t.counts, twin)
    lift(t, routes, load)
    lay_ways(t)
    for number in numbers:
        if blend < 0 or not t.demands[number].waiting:
            continue
        twin = t.demands[number].twin
        twin = twin if twin >= 0 and t.demands[twin].picked and t.demands[twin].waiting else -1
        stuck = not len(given) or not find(t, number, twin, whole(NARROW), blend)
        if stuck and not find(t, number, twin, whole(WIDE), blend):
            for path in range(routes.shape[1]):
                for at in range(routes.shape[2]):
                    t.draft[number, path, at] = t.fallback[number, path, at]
        place(t, number, twin)
        if stuck and len(given):
            lay_ways(t)
    commit(t, routes, load)


@entry
def survey(t: Tables, numbers: Array, weights: Array, budget: int, found: Array) -> None:
    """Draft these demands' cheapest routes over all links, under `weights` by arc.

    `found` gets each route's weight: infinite if there is none, negative if the budget ran out.
    """
    ways = t.ways[WIDE]
    for arc in range(len(weights)):
        t.arcs[arc].weight = weights[arc]
    for i in range(len(numbers)):
        demand = t.demands[numbers[i]]
        attach(t.nodes, t.arcs, ways, t.access, demand.source, demand.target)
        found[i] = solve(t, ways, demand, budget, t.draft[numbers[i]])
        detach(t.nodes, t.arcs, ways, demand.target)
