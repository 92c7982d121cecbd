"""What the bounds share."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from metaheur_tnllp.design import Design
from metaheur_tnllp.network import Network

T = TypeVar("T")


def is_whole(network: Network) -> bool:
    """Whether every design costs a whole number, so that a bound may be rounded up."""
    amounts = [network.fixed_cost, network.node_cost, network.unit_cost]
    amounts += [network.pair_volume] if network.unit_cost.any() else []
    return all((amount == np.floor(amount)).all() for amount in amounts)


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
