from __future__ import annotations

import math
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.errors import ConfigError
from metaheur.interfaces.part import as_tuple, within
from metaheur.interfaces.rcl import RCL
from metaheur.rcls.alpha import Alpha


@jit
@attrs.frozen
class Reactive(RCL):
    """Reactive GRASP: learns which alpha leads to good solutions (Prais and Ribeiro, 2000).

    Each construction draws one alpha. Its weight falls exponentially with the mean cost that it
    has led to, measured on the range of all the means, so that the rule is the same for
    negative, zero and maximised objectives. An untried alpha has the best one's weight.

    Attributes:
        alphas: The values to choose from.
        period: The iterations between two updates of the weights.
        sharpness: The best alpha is `exp(sharpness)` times as likely as the worst.
    """

    alphas: tuple[float, ...] = attrs.field(
        default=(0.0, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0),
        converter=as_tuple,
        validator=attrs.validators.deep_iterable(within(0, 1)),
    )
    period: int = attrs.field(default=20, validator=within(1, whole=True))
    sharpness: float = attrs.field(default=4.0, validator=within(0, 100))
    _tallies: dict[float, tuple[int, float]] = attrs.field(
        factory=dict, init=False, repr=False, hash=False
    )
    _choices: tuple[Alpha, ...] = attrs.field(init=False, repr=False, eq=False)
    _ends: NDArray[np.float64] = attrs.field(init=False, repr=False, eq=False)

    def __attrs_post_init__(self) -> None:
        if not self.alphas:
            raise ConfigError("alphas must hold at least one value")
        object.__setattr__(self, "_choices", tuple(map(Alpha, self.alphas)))
        object.__setattr__(self, "_ends", np.arange(1.0, len(self.alphas) + 1))

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        return self.draw(rng).select(costs, rng)

    def draw(self, rng: np.random.Generator) -> RCL:
        return self._choices[int(np.searchsorted(self._ends, rng.random() * self._ends[-1]))]

    def learn(self, outcomes: Sequence[tuple[Alpha, float]]) -> RCL:
        wiser = attrs.evolve(self)
        wiser._tallies.update(self._tallies)
        for drawn, cost in outcomes:
            if math.isfinite(cost):
                count, total = wiser._tallies.get(drawn.alpha, (0, 0.0))
                wiser._tallies[drawn.alpha] = (count + 1, total + cost)
        means = {alpha: total / count for alpha, (count, total) in wiser._tallies.items()}
        best = min(means.values(), default=0.0)
        spread = max(means.values(), default=0.0) - best or 1.0
        behind = np.array([(means.get(alpha, best) - best) / spread for alpha in self.alphas])
        wiser._ends[:] = np.cumsum(np.exp(-self.sharpness * behind))
        return wiser
