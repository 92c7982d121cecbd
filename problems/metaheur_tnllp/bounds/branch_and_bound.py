from __future__ import annotations

import heapq
import math
from collections.abc import Generator, Iterator
from itertools import count

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.bounds.lagrangian import Lagrangian
from metaheur_tnllp.bounds.prover import Prover, Subproblem
from metaheur_tnllp.kernels.relaxation import CLOSED, FREE, OPEN

_SAVED_BYTES = 300_000_000


@attrs.frozen(kw_only=True)
class BranchAndBound(Lagrangian):
    """The Lagrangian bound, branching on a site or a link wherever it stalls, up to a proof.

    The subproblem with the least bound comes first, so the certified gap keeps shrinking. Once
    the waiting ones take 300 MB, it goes depth first, which needs no more.

    Attributes:
        search: Improves the designs that it makes by rounding the relaxation.
    """

    def _bounds(self, prover: Prover, root: Subproblem) -> Iterator[float]:
        size, serial = root.states.nbytes + prover.potentials.nbytes // 2 + 500, count()
        heap: list[tuple[float, int, Subproblem]] = []
        stack, settled = [root], math.inf
        while stack or heap:
            node = stack.pop() if stack else heapq.heappop(heap)[2]
            others = min([settled, *(n.bound for n in stack), *(entry[0] for entry in heap[:1])])
            bound = node.bound
            if not prover.settled(bound):
                bound = yield from _capped(prover.tighten(node, eagerness=2.0), others)
            yield min(bound, others)
            if prover.settled(bound):
                settled = min(settled, bound)
            elif (len(heap) + 2) * size <= _SAVED_BYTES:
                for child in _children(prover, bound, prover.potentials.copy()):
                    heapq.heappush(heap, (bound, -next(serial), child))
            else:
                stack += _children(prover, bound, None)


def _capped(steps: Generator[float, None, float], cap: float) -> Generator[float, None, float]:
    while True:
        try:
            yield min(next(steps), cap)
        except StopIteration as end:
            return float(end.value)


def _children(
    prover: Prover, bound: float, potentials: NDArray[np.float32] | None
) -> Iterator[Subproblem]:
    """Split on what is most in doubt, by cost; a site's cost includes that of its links."""
    network, states, shares = prover.network, prover.relax.states, prover.shares()
    links = len(network.ends)
    paid = (network.fixed_cost * shares[:links]).repeat(2)
    attached = np.bincount(network.ends.ravel(), paid, len(network.ids))[network.access_count :]
    stakes = prover.costs + np.concatenate([np.zeros(links), attached])
    doubt = np.where(states == FREE, stakes * (np.minimum(shares, 1 - shares) + 1e-3), -1)
    chosen = int(doubt.argmax())
    for state in (CLOSED, OPEN) if shares[chosen] > 0.5 else (OPEN, CLOSED):
        child = states.copy()
        child[chosen] = state
        yield Subproblem(bound, child, potentials)
