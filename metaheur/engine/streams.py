from __future__ import annotations

import numpy as np

_JUMP = 0x9E3779B97F4A7C15F39CC0605CEDC835  # The stride of numpy's own PCG64.jumped.


class Streams:
    """One generator that can jump to a stream of its own for each iteration.

    Jumping is several times cheaper than seeding a new generator, which tiny iterations notice.
    """

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self._bits = np.random.PCG64(seed)
        self._origin = self._bits.state
        self.rng = np.random.Generator(self._bits)

    def seek(self, iteration: int, *, after: bool = False) -> None:
        """Go to the stream of an iteration, or to that of the work `after` it."""
        self._bits.state = self._origin
        self._bits.advance((2 * iteration + 1 + after) * _JUMP % 2**128)
