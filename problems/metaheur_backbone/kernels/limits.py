"""Paths within a limit of kilometres or hops.

That is NP-hard, so this is a branch and bound, depth first, with a budget of steps.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from metaheur_backbone.kernels.tables import Array, inner

_IMPROVING = 300  # The steps spent on a cheaper route, once there is one.
UNDECIDED = -1.0


@inner
def within(arcs: Array, demand: Any, route: Array) -> bool:
    if demand.max_km == np.inf and demand.max_hops == np.inf:
        return True
    for path in range(len(route)):
        km, hops = 0.0, 0
        for i in range(1, route[path, 0] + 1):
            km += arcs[route[path, i]].km
            hops += not arcs[route[path, i]].indoor
        if km > demand.max_km or hops > demand.max_hops:
            return False
    return True


@inner
def _look_ahead(nodes: Array, arcs: Array, ways: Array, access: int, demand: Any) -> None:
    """Set each node's least weight, length and hops to the target (Bellman and Ford)."""
    for i in range(access - 2, len(nodes)):
        node = nodes[i if i >= access else demand.source if i == access - 1 else demand.target]
        node.distance = node.km_left = node.hops_left = 0.0 if i == access - 2 else np.inf
        node.visits = 0
    changed = True
    while changed:
        changed = False
        for i in range(access - 1, len(nodes)):
            node = nodes[i if i >= access else demand.source]
            for at in range(node.first + 1, node.first + 1 + ways[node.first]):
                arc = arcs[ways[at]]
                there = nodes[arc.head]
                if arc.weight == np.inf:
                    continue
                if there.distance + arc.weight < node.distance:
                    node.distance, changed = there.distance + arc.weight, True
                if there.km_left + arc.km < node.km_left:
                    node.km_left, changed = there.km_left + arc.km, True
                if there.hops_left + (not arc.indoor) < node.hops_left:
                    node.hops_left, changed = there.hops_left + (not arc.indoor), True


@inner
def confined(
    nodes: Array,
    arcs: Array,
    ways: Array,
    stack: Array,
    access: int,
    demand: Any,
    apart: bool,
    budget: int,
    route: Array,
) -> float:
    """Write the cheapest paths found within the limits to `route`, and return their weight.

    That is infinite if there are none, and `UNDECIDED` if the budget ran out before the first.
    The stack holds the first path, the cheaper one, and then the second.
    """
    _look_ahead(nodes, arcs, ways, access, demand)
    best, depth, turn = np.inf, 0, 0  # `turn` is where the first path ends, once it does.
    top = stack[0]
    top.cost = top.km = top.hops = 0.0
    top.key, top.tried = -1.0, 0
    while True:
        top = stack[depth]
        here = nodes[demand.source if depth == turn else arcs[top.arc].head]
        bit = 2 if turn else 1
        chosen, least = -1, np.inf
        for at in range(here.first + 1, here.first + 1 + (ways[here.first] if budget > 0 else 0)):
            arc = arcs[ways[at]]
            there = nodes[arc.head]
            key = arc.weight + there.distance
            if key >= least or key < top.key or (key == top.key and at <= top.tried):
                continue
            own = there.from_source >= 0 or there.to_target >= 0 or arc.head == demand.target
            if (
                (there.visits & bit or (apart and there.visits and not own))
                or (arc.taken and not arc.indoor)
                or (there.from_source >= 0 and there.from_source != ways[at])
                or (depth != turn and here.to_target >= 0 and here.to_target != ways[at])
                or top.km + arc.km + there.km_left > demand.max_km
                or top.hops + (not arc.indoor) + there.hops_left > demand.max_hops
            ):
                continue
            chosen, least = at, key
        budget -= 1
        if chosen < 0 or (top.cost + least) * (1 if turn else len(route)) >= best:
            if not depth:
                return UNDECIDED if best == np.inf and budget < 0 else best
            if depth == turn:
                turn, bit = 0, 1
            nodes[arcs[top.arc].head].visits &= ~bit
            if bit == 1:
                arcs[top.arc].taken = arcs[top.arc ^ 1].taken = False
            depth -= 1
            continue
        top.key, top.tried = least, chosen
        arc, new = arcs[ways[chosen]], stack[depth + 1]
        new.arc, new.cost, new.key, new.tried = ways[chosen], top.cost + arc.weight, -1.0, 0
        new.km, new.hops = top.km + arc.km, top.hops + (not arc.indoor)
        if arc.head == demand.target and (turn or len(route) == 1):
            best, budget = new.cost, budget if budget < _IMPROVING else _IMPROVING
            for i in range(1, depth + 2):
                path = 1 if 0 < turn < i else 0
                route[path, 0] = i - path * turn
                route[path, i - path * turn] = stack[i].arc
            continue
        depth += 1
        nodes[arc.head].visits |= bit
        if not turn:
            arc.taken = arcs[new.arc ^ 1].taken = True
            if arc.head == demand.target:
                turn, new.km, new.hops = depth, 0.0, 0.0
