"""A tabu walk over swaps, in which a swapped pair may not be swapped again for a while."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, kernel
from metaheur_qap.kernels.swaps import Floats, Integers, Terms, swap, swap_delta


@kernel
def advance(
    terms: Terms,
    locations: Integers,
    prices: Floats,
    last_tabu_step: Integers,
    best: Integers,
    at: tuple[int, int, float, float],
    last_step: int,
    patience: int,
    tenure: tuple[int, int],
    stream: NDArray[np.uint64],
) -> tuple[int, int, float, float]:
    """Walk on from `at`: the step, the best's step, the delta so far and the best's delta."""
    step, best_step, total, least = at
    size = len(locations)
    while step < last_step and step - best_step < patience:
        step += 1
        record = least - terms.noise - total
        one, other = _choose(terms, locations, prices, last_tabu_step, step, record, stream)
        if one == other:  # All are tabu: let every move aspire.
            one, other = _choose(terms, locations, prices, last_tabu_step, step, np.inf, stream)
        total += swap(terms, locations, prices, one, other)
        last_tabu_step[one, other] = step + tenure[0] + below(stream, tenure[1] - tenure[0] + 1)
        if total < least - terms.noise:
            best_step, least = step, total
            for facility in range(size):
                best[facility] = locations[facility]
    return step, best_step, total, least


@kernel
def _choose(
    terms: Terms,
    locations: Integers,
    prices: Floats,
    last_tabu_step: Integers,
    step: int,
    record: float,
    stream: NDArray[np.uint64],
) -> tuple[int, int]:
    """The best swap that is free or has a delta below `record`, ties drawn at random."""
    chosen, lowest, ties = (0, 0), np.inf, 0
    for one in range(len(locations)):
        for other in range(one + 1, len(locations)):
            delta = swap_delta(terms, locations, prices, one, other)
            if delta <= lowest and (last_tabu_step[one, other] < step or delta < record):
                ties = ties + 1 if delta == lowest else 1
                if ties == 1 or not below(stream, ties):
                    chosen, lowest = (one, other), delta
    return chosen
