"""The RCLs' compiled tier."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.caching import kernel
from metaheur.compiled.randomness import below, uniform
from metaheur.interfaces.rcl import Rule


@kernel
def select(rule: Rule, costs: NDArray[np.float64], stream: NDArray[np.uint64]) -> int:
    """The index that `rule` picks among `costs`, lower being better; there must be some."""
    limit, kept = np.inf, len(costs)
    if rule.alpha < 1:
        low, high = np.inf, -np.inf
        for cost in costs:
            low = min(low, cost)
            high = max(high, cost if cost < np.inf else high)
        limit = low + rule.alpha * (high - low) if abs(low) < np.inf else low
        kept = 0
        for cost in costs:
            kept += cost <= limit
    if not rule.size and not rule.bias:
        pick = below(stream, kept)
        if kept == len(costs):
            return pick
        for index in range(len(costs)):
            pick -= costs[index] <= limit
            if pick < 0:
                return index
        return 0
    if rule.size:
        kept = min(kept, rule.size)
    return _of_rank(costs, _draw_rank(kept, rule.bias, stream))


@kernel
def _draw_rank(count: int, bias: float, stream: NDArray[np.uint64]) -> int:
    if not bias:
        return below(stream, count)
    # Rejection from blocks of ranks [2^b, 2^(b+1)), each at its first weight: no pass over all.
    total, first = 0.0, 1
    while first <= count:
        total += min(first, count + 1 - first) * float(first) ** -bias
        first *= 2
    while True:
        left, first = uniform(stream) * total, 1
        while 2 * first <= count and left >= float(first) ** (1 - bias):
            left -= float(first) ** (1 - bias)
            first *= 2
        rank = first + below(stream, min(first, count + 1 - first))
        if uniform(stream) < (first / rank) ** bias:
            return rank - 1


@kernel(_nrt=True)  # It allocates, even if its caller is compiled without the means to.
def _of_rank(costs: NDArray[np.float64], rank: int) -> int:
    """The index that a stable sort would put at `rank`, by a heap of the best so far."""
    heap = np.empty(rank + 1, np.int64)  # The worst of them is on top.
    for index in range(len(costs)):
        cost = costs[index]
        if index <= rank:
            at = index
            while at and costs[heap[(at - 1) // 2]] <= cost:
                heap[at] = heap[(at - 1) // 2]
                at = (at - 1) // 2
            heap[at] = index
        elif cost < costs[heap[0]]:
            at = 0
            while 2 * at < rank:
                child = 2 * at + 1
                if child < rank:
                    left, right = heap[child], heap[child + 1]
                    child += (costs[right], right) > (costs[left], left)
                if costs[heap[child]] <= cost:
                    break
                heap[at] = heap[child]
                at = child
            heap[at] = index
    return int(heap[0])
