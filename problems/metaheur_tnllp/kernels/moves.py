"""The loops that all neighbourhoods share: list, try, sample, sweep and anneal.

A neighbourhood divides its moves among numbered units, such as links or sites. A move is two whole
numbers. It gives these loops the addresses of shared kernels:

- `offer(work, unit, 0)` writes the unit's moves to `options` and returns how many there are;
- `make(work, a, b)` makes a move and returns the new cost;
- optionally `improve(work, unit, 0)`, which makes the unit's best move if that gains, quicker than
  by trying all. It returns whether it did, and otherwise leaves the links as they were. It adds
  the moves that it priced to `head.valued`.

They find the neighbourhood's one parameter in `head.setting`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, uniform
from metaheur_tnllp.kernels.bundle import Flags
from metaheur_tnllp.kernels.compiling import call, entry, inner
from metaheur_tnllp.kernels.distances import keep, price
from metaheur_tnllp.kernels.links import load_links, revert, store_links
from metaheur_tnllp.kernels.scalars import whole
from metaheur_tnllp.kernels.workspace import BUDGET, GAIN, Workspace, shared

Stream = NDArray[np.uint64]


@shared
def add_option(work: Workspace, count: int, a: int, b: int) -> int:
    work.options[2 * count], work.options[2 * count + 1] = a, b
    return count + 1


@entry
def list_moves(
    work: Workspace,
    installed: Flags,
    setting: float,
    offer: int,
    units: int,
    moves: NDArray[np.int64],
) -> int:
    """Write as many moves as fit; return how many there are."""
    load_links(work, installed)
    work.head[0].setting, size = setting, 0
    for unit in range(units):
        for i in range(whole(call(offer, work, unit, 0))):
            if size < len(moves):
                moves[size, 0], moves[size, 1] = work.options[2 * i], work.options[2 * i + 1]
            size += 1
    return size


@entry
def attempt(
    work: Workspace, installed: Flags, setting: float, make: int, a: int, b: int, apply: bool
) -> float:
    """A move's delta."""
    load_links(work, installed)
    work.head[0].setting, before = setting, price(work)
    after = call(make, work, a, b)
    if apply:
        store_links(work, installed)
    return after - before if after < np.inf else np.inf


@inner
def _draw(work: Workspace, offer: int, units: int, stream: Stream) -> tuple[int, int]:
    """A random move of a random unit that has some, or -1 twice."""
    for turn in range(3 * units):
        count = whole(
            call(offer, work, below(stream, units) if turn < 2 * units else turn % units, 0)
        )
        if count:
            work.head[0].ticks += 10 * turn + 50
            i = below(stream, count)
            return np.int64(work.options[2 * i]), np.int64(work.options[2 * i + 1])  # type: ignore[return-value]
    return -1, -1


@entry
def draw(
    work: Workspace, installed: Flags, setting: float, offer: int, units: int, stream: Stream
) -> tuple[int, int]:
    load_links(work, installed)
    work.head[0].setting = setting
    return _draw(work, offer, units, stream)


@entry
def sweep(
    work: Workspace,
    installed: Flags,
    setting: float,
    offer: int,
    make: int,
    improve: int,
    units: int,
    unit: int,
    quiet: int,
) -> tuple[float, int, int, int]:
    """Go round the units, from `unit`, until all have been `quiet` in a row.

    It pauses after as many turns as there are units, or when the budget is spent. Returns the
    delta, the moves priced, and the `unit` and `quiet` with which to go on.
    """
    load_links(work, installed)
    head = work.head[0]
    head.setting, head.ticks, before = setting, 0, price(work)
    if before == np.inf:
        return 0.0, 0, 0, units
    keep(work)
    turns = valued = 0
    while quiet < units and turns < units and head.ticks < BUDGET:
        gained, turns, head.valued = False, turns + 1, 0
        if improve:
            gained = call(improve, work, unit, 0) > 0
            valued += head.valued
        else:
            for i in range(whole(call(offer, work, unit, 0))):
                after = call(make, work, work.options[2 * i], work.options[2 * i + 1])
                gained, valued = after < head.kept_cost * (1 - GAIN), valued + 1
                if gained:
                    keep(work)
                    break
                revert(work)
        unit, quiet = (unit, 0) if gained else ((unit + 1) % units, quiet + 1)
        head.ticks += 5
    store_links(work, installed)
    return price(work) - before, valued, unit, quiet


@entry
def anneal(
    work: Workspace,
    installed: Flags,
    setting: float,
    offer: int,
    make: int,
    units: int,
    temperature: float,
    steps: int,
    stream: Stream,
) -> float:
    load_links(work, installed)
    head = work.head[0]
    head.setting, before = setting, price(work)
    keep(work)
    for _ in range(steps):
        a, b = _draw(work, offer, units, stream)
        if a < 0 and b < 0:
            break
        delta = call(make, work, a, b) - head.kept_cost
        if delta < np.inf and delta <= -temperature * np.log(1.0 - uniform(stream)):
            keep(work)
        else:
            revert(work)
    store_links(work, installed)
    return float(head.kept_cost - before)
