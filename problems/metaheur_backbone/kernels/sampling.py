"""Judging a move by its largest demands, where a demand's cost does not depend on the others'.

A change between sites concerns hundreds of demands, and most changes are plainly bad after ten.
"""

from __future__ import annotations

import numpy as np

from metaheur_backbone.kernels.tables import PICKED, Array, Tables, inner

_FEWEST, _MARGIN = 6, 2.5  # The smallest sample, and the standard errors in the move's favour.


@inner
def _rate(links: Array, route: Array) -> float:
    rate = 0.0
    for path in range(len(route)):
        for at in range(1, route[path, 0] + 1):
            rate += links[np.uint32(route[path, at]) >> 1].rate
    return rate


@inner
def open_tally(t: Tables, routes: Array) -> None:
    """Put the picked demands in order, the largest first, and count them all as waiting."""
    tally, count = t.tally[0], 0
    tally.count = tally.volume = tally.rise = tally.square = 0.0
    tally.waiting = tally.old = tally.least = 0.0
    for number in t.ranked:
        demand = t.demands[number]
        if demand.picked:
            t.picked[count], count = number, count + 1
            demand.rank = _rate(t.links, routes[number])
            tally.waiting += demand.volume
            tally.old += demand.volume * demand.rank
            tally.least += demand.volume * demand.floor
            if count == t.counts[PICKED]:
                break


@inner
def outlook(t: Tables, number: int, twin: int, guess: bool) -> float:
    """Count a demand and its twin as routed; return the least that the waiting ones will cost.

    With `guess` that is likely, and not sure: their rates change about as the others' did.
    """
    tally, rate = t.tally[0], _rate(t.links, t.draft[number])
    tally.count += 1
    for side in range(1 + (twin >= 0)):
        demand = t.demands[twin if side else number]
        rise = rate - demand.rank
        tally.volume += demand.volume
        tally.rise += demand.volume * rise
        tally.square += demand.volume * rise * rise
        tally.waiting -= demand.volume
        tally.old -= demand.volume * demand.rank
        tally.least -= demand.volume * demand.floor
    least: float = tally.least
    if guess and tally.count >= _FEWEST:
        mean = tally.rise / tally.volume
        error = np.sqrt(abs(tally.square / tally.volume - mean * mean) / tally.count)
        likely: float = tally.old + tally.waiting * (mean - _MARGIN * error)
        return likely if likely > least else least
    return least
