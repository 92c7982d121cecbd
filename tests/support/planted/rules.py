"""Bugs in acceptance rules."""

import math
import random

import numpy as np

from metaheur import Acceptance
from metaheur import testing as kit
from support.planted.corpus import breaks, sound


@sound(lambda cls, **options: kit.check_acceptance(cls(), **options))
class Cools(Acceptance):
    def start(self, cost):
        return np.array([0.01 * abs(cost) or 1.0])

    def accepts(self, trial, current, best, memory, rng):
        memory[0] *= 0.99
        return trial <= current or rng.random() < math.exp((current - trial) / memory[0])


@breaks("acceptance")
class TakesAShareOfANegativeBest(Cools):
    def accepts(self, trial, current, best, memory, rng):
        return trial <= 1.01 * best


@breaks("acceptance")
class HasANegativeTemperature(Cools):
    def accepts(self, trial, current, best, memory, rng):
        exponent = (current - trial) / (0.01 * current or 1.0)
        return trial <= current or rng.random() < math.exp(min(exponent, 0))


@breaks("acceptance")
class PrefersLargeRises(Cools):
    def accepts(self, trial, current, best, memory, rng):
        return trial <= current or not super().accepts(trial, current, best, memory, rng)


@breaks("seeded")
class TossesItsOwnCoin(Cools):
    def accepts(self, trial, current, best, memory, rng):
        return super().accepts(trial, current, best, memory, random)


_MEMORY = np.ones(1)


@breaks("stateless")
class SharesItsMemory(Cools):
    def start(self, cost):
        return _MEMORY
