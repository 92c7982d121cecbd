"""What the bounds share."""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import TypeVar

import numpy as np

from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.bundle import Floats
from metaheur_tnllp.network import Network

T = TypeVar("T")


def grain(network: Network) -> float:
    """A power of two of which every design's cost is a multiple; 0 if that is too fine to use."""
    fixed = _grain(np.concatenate([network.fixed_cost, network.node_cost]))
    step = min(fixed, _grain(network.unit_cost) * _grain(network.pair_volume))
    return step if 1e-200 < step < math.inf else 0.0


def _grain(amounts: Floats) -> float:
    fractions, exponents = np.frexp(amounts[amounts > 0])
    digits = (fractions * 2.0**53).astype(np.int64)
    return float(np.ldexp((digits & -digits) * 2.0**-53, exponents).min(initial=math.inf))


def rounded_up(bound: float, step: float) -> float:
    return float(np.ceil(bound / step)) * step if step else bound


def shortest_routing(network: Network) -> float:
    """What the capacity costs with every link installed."""
    network.cached_objective(Design(np.ones(len(network.ends), np.bool_)))
    return float(network.workspace.head["routing"][0])


def relayed(work: Generator[None, None, T]) -> Generator[float, None, T]:
    """The result of `work`, with the bound 0 for each of its pauses."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result
        yield 0.0
