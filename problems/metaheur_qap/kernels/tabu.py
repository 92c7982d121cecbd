"""A tabu walk over swaps, in which a swapped pair may not be swapped again for a while."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled import below, kernel
from metaheur_qap.kernels.assigning import cost_of
from metaheur_qap.kernels.swaps import ROUNDING, Floats, Integers, Terms, swap, swap_delta


@kernel
def advance(
    flows: Floats,
    distances: Floats,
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
    """Walk on from `at`: the step, the best's step, the cost and the best's cost."""
    step, best_step, total, least = at
    size = len(locations)
    while step < last_step and step - best_step < patience:
        step += 1
        noise = ROUNDING * abs(least) if terms.noise else 0.0
        record = least - noise - total
        one, other = _choose(terms, locations, prices, last_tabu_step, step, record, stream)
        if one == other:  # All are tabu: let every move aspire.
            one, other = _choose(terms, locations, prices, last_tabu_step, step, np.inf, stream)
        delta = swap(terms, locations, prices, one, other)
        total += delta
        last_tabu_step[one, other] = step + tenure[0] + below(stream, tenure[1] - tenure[0] + 1)
        if terms.noise and (total < least - noise or abs(delta) > 1000 * abs(total)):
            total = cost_of(flows, distances, locations)  # Rounding must not pass for a gain.
        if total < least - noise:
            best_step, least = step, total
            for facility in range(size):
                best[facility] = locations[facility]
    return step, best_step, total, least


@kernel(_nrt=False)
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
