"""A walk over the sets of open hubs of one size, with weights on the ill-served customers."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, uniform
from metaheur_tnllp.kernels.bundle import Bundle, Flags, Floats, Records, record
from metaheur_tnllp.kernels.compiling import entry, inner
from metaheur_tnllp.kernels.lanes import LANES, least, load, most, spread, store, total
from metaheur_tnllp.kernels.workspace import BUDGET, FAR

HEAD = record("step left size priced", "least scale")
HUB = record("moved", "cost")


class Hubs(Bundle):
    """Tables by customer are padded to whole lanes."""

    head: Annotated[Records, HEAD]
    hubs: Annotated[Records, HUB]
    open: Flags
    best: Flags  # The hubs that cost `least`.
    regret: Floats  # By hub and customer: how much more it pays there than at its best hub.
    ceiling: Floats  # By customer: the regret at which it would open a hub of its own.
    first: Floats  # By customer: its least regret among the open hubs.
    second: Floats
    weight: Floats


@inner
def _serve(hubs: Hubs) -> float:
    """Fill `first` and `second`; return the cost."""
    width, cost, regrets = len(hubs.first), 0.0, spread(0.0)
    for at in range(0, width, LANES):
        store(hubs.first, at, load(hubs.ceiling, at))
        store(hubs.second, at, load(hubs.ceiling, at))
    for hub in range(len(hubs.open)):
        if hubs.open[hub]:
            cost += hubs.hubs[hub].cost
            for at in range(0, width, LANES):
                first, here = load(hubs.first, at), load(hubs.regret, hub * width + at)
                store(hubs.second, at, least(load(hubs.second, at), most(first, here)))
                store(hubs.first, at, least(first, here))
    for at in range(0, width, LANES):
        regrets += load(hubs.first, at)
    return float(cost + total(regrets))


@inner
def _switch(hubs: Hubs, customer: int, tenure: int) -> None:
    """Open the best hub that serves a customer better, or with -1 close the best to close."""
    head, width, best, chosen = hubs.head[0], len(hubs.first), FAR, -1
    for hub in range(len(hubs.open)):
        row, change, closing = hub * width, spread(0.0), customer < 0
        if hubs.open[hub] != closing or hubs.hubs[hub].moved + tenure > head.step:
            continue
        if not closing and hubs.regret[row + customer] >= hubs.first[customer]:
            continue
        for at in range(0, width, LANES):
            here = load(hubs.regret, row + at)
            without = load(hubs.second, at) if closing else load(hubs.first, at)
            change += most(without - here, 0.0) * load(hubs.weight, at)
        delta = (total(change) - hubs.hubs[hub].cost) * (1.0 if closing else -1.0)
        best, chosen = (delta, hub) if delta < best else (best, chosen)
        head.priced += 1
    if chosen >= 0:
        head.size += -1 if hubs.open[chosen] else 1
        hubs.open[chosen], hubs.hubs[chosen].moved = not hubs.open[chosen], head.step


@entry
def walk(hubs: Hubs, size: int, stream: NDArray[np.uint64]) -> None:
    """Take the steps that are `left`, each closing and opening a hub, until a new best is found."""
    head, width = hubs.head[0], len(hubs.first)
    head.priced = 0
    while head.left and (head.priced + 1) * width < BUDGET:
        head.step, head.left, head.priced = head.step + 1, head.left - 1, head.priced + 1
        cost = _serve(hubs)
        if cost < head.least:
            head.least = cost
            for hub in range(len(hubs.open)):
                hubs.best[hub] = hubs.open[hub]
            return
        for at in range(0, width, LANES):
            store(hubs.weight, at, load(hubs.weight, at) + load(hubs.first, at) * head.scale)
        if head.size >= size:
            _switch(hubs, -1, 2)
            _serve(hubs)
        if head.size < size:
            mark, customer = 0.0, 0
            for at in range(width):
                mark += hubs.first[at]
            mark *= uniform(stream)
            while customer < width - 1 and mark >= hubs.first[customer]:
                mark, customer = mark - hubs.first[customer], customer + 1
            _switch(hubs, customer, 1 + below(stream, 3))
