"""Listing, pricing and making moves. One loop serves all kinds, so it is compiled once."""

from __future__ import annotations

import numpy as np

from metaheur.compiled import below, uniform
from metaheur_backbone.kernels.drafts import begin, commit, find, lay_ways, lift, pick, place
from metaheur_backbone.kernels.edits import (
    REHOME,
    REROUTE,
    SITE_OPEN,
    edit,
    list_choices,
    nodes_for,
)
from metaheur_backbone.kernels.picking import order, pick_around, pick_concerned
from metaheur_backbone.kernels.sampling import open_tally, outlook
from metaheur_backbone.kernels.tables import (
    ACTIVE,
    NARROW,
    PICKED,
    WIDE,
    Array,
    Tables,
    entry,
    inner,
    whole,
)

_RESTARTS = 3


@inner
def _attempt(
    t: Tables,
    routes: Array,
    load: Array,
    kind: int,
    move: tuple[int, int, int, int],
    limit: float,
    guess: bool,
) -> float:
    """Draft a move, and return its delta; infinite if it fails, or is sure to pass `limit`.

    With `guess`, it is enough that this is likely.
    """
    node, one, other, variant = move
    demands, stream = t.demands, t.stream
    stream[0] = ((node * 1_000_003 + one) * 1_000_003 + other) * 1_000_003 + variant
    together, blend, width = True, 1.0, whole(NARROW)
    if t.coupled:
        for i in range(t.counts[ACTIVE]):  # Each design has variants of its own.
            stream[0] = stream[0] * np.uint64(31) + np.uint64(load[t.active[i], 2])
        together = uniform(stream) < (0.9 if t.duplex else 0.6)
        blend = 0.01 + (0.6 if kind == REROUTE else 0.99) * uniform(stream) ** 2
    if kind == REROUTE:
        pick_around(t, routes, load, one)
        width = whole(WIDE if uniform(stream) < 0.15 else NARROW)
    else:
        edit(t, kind, node, one, other, variant)
    # These change the routes of a few access nodes, for which the largest demands do not speak.
    sampled = guess and kind != REHOME and kind != SITE_OPEN
    restarts = 0 if kind == REROUTE else _RESTARTS
    while True:
        lay_ways(t)
        if kind != REROUTE:
            pick_concerned(t, routes)
        least = 0.0  # What the waiting demands will cost, at least.
        for i in range(t.counts[PICKED] if together else 0):
            if demands[t.picked[i]].twin >= 0:
                pick(demands, t.picked, t.counts, demands[t.picked[i]].twin)
        if t.coupled:
            order(demands, t.picked, t.counts, stream)
        else:
            open_tally(t, routes)
        before, cost = lift(t, routes, load)
        again = False
        for i in range(t.counts[PICKED]):
            number = whole(t.picked[i])
            if not demands[number].waiting:
                continue
            twin, known = whole(demands[number].twin if together else -1), t.counts[ACTIVE]
            stuck = not find(t, number, twin, width, blend)
            if stuck and not find(t, number, twin, whole(WIDE), blend):
                return np.inf
            cost += place(t, number, twin)
            if t.counts[ACTIVE] > known:
                if restarts:  # The links that it had to open may serve others too.
                    for at in range(known, t.counts[ACTIVE]):
                        t.links[t.active[at]].added = True
                    again, restarts = True, restarts - 1
                    break
                lay_ways(t)
            if not t.coupled:
                least = outlook(t, number, twin, sampled)
            # A waiting demand may yet open a link and start the draft over, and more cheaply.
            if (guess or not restarts) and cost + least - before > limit + 1e-9 * before:
                return np.inf
        if not again:
            return cost - before


@entry
def choices_at(t: Tables, load: Array, kind: int, node: int) -> int:
    """How many moves there are at a node, variants aside. They are left in `t.choices`."""
    begin(t, load)
    return list_choices(t, kind, node)


@inner
def _draw(t: Tables, kind: int, variants: int, stream: Array) -> tuple[int, int, int, int]:
    low, end = nodes_for(t.access, len(t.nodes), kind)
    count = end - low
    for tried in range(8 + count if count else 0):
        node = low + (below(stream, count) if tried < 8 else tried - 8)
        size = list_choices(t, kind, node)
        if size:
            share = uniform(stream)
            at = int(size * (share if kind == REROUTE else share * share))
            return node, t.choices[at, 0], t.choices[at, 1], below(stream, variants)
    return -1, -1, -1, -1


@entry
def draw(t: Tables, load: Array, kind: int, variants: int, seed: int) -> tuple[int, int, int, int]:
    """A random move, the nearer the likelier. Its node is -1 if there is none."""
    begin(t, load)
    t.stream[0] = seed
    return _draw(t, kind, variants, t.stream)


@entry
def walk(
    t: Tables,
    routes: Array,
    load: Array,
    kind: int,
    move: tuple[int, int, int, int],
    temperature: float,
    steps: int,
    seed: int,
) -> float:
    """Try `steps` moves by the Metropolis rule, and return the total delta.

    They are drawn at random if the node of `move` is -1, with its last item as the number of
    variants. At a negative temperature the move is only priced.
    """
    total, state = 0.0, np.uint64(seed)
    for _ in range(steps):
        begin(t, load)
        t.stream[0] = state
        chosen = move if move[0] >= 0 else _draw(t, kind, move[3], t.stream)
        if chosen[0] < 0:
            break
        limit = -temperature * np.log(1 - uniform(t.stream)) if move[0] < 0 else np.inf
        state = t.stream[0]
        delta = _attempt(t, routes, load, kind, chosen, limit, move[0] < 0)
        if temperature < 0:
            return delta
        if delta <= limit and delta < np.inf:
            commit(t, routes, load)
            total += delta
    return total


@entry
def improve_at(
    t: Tables,
    routes: Array,
    load: Array,
    kind: int,
    node: int,
    variants: int,
    noise: float,
    guess: bool,
) -> tuple[float, int]:
    """Make a node's first move that gains over `noise`: its delta or 0, and the moves tried."""
    size = choices_at(t, load, kind, node)
    for at in range(size):
        for variant in range(variants):
            begin(t, load)
            move = node, t.choices[at, 0], t.choices[at, 1], variant
            delta = _attempt(t, routes, load, kind, move, -noise, guess)
            if delta < -noise:
                commit(t, routes, load)
                return delta, at * variants + variant + 1
    return 0.0, size * variants
