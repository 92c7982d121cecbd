"""Random numbers inside kernels (SplitMix64). Passing a Generator costs more than most kernels."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.caching import kernel


def stream(rng: np.random.Generator) -> NDArray[np.uint64]:
    """A random stream for `uniform` and `below`, seeded from `rng`, to pass to a kernel."""
    return np.asarray(rng.bit_generator.random_raw(1))


@kernel
def uniform(stream: NDArray[np.uint64]) -> float:
    """A random number from 0 up to, but not including, 1."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@kernel
def below(stream: NDArray[np.uint64], count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(stream) * count)
