"""Bounding one subproblem: rounds of ascent, proof, fixing and rounding."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur import Run, Search
from metaheur_tnllp.bounds.values import grain, rounded_up
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.ascent import climb, start_potentials
from metaheur_tnllp.kernels.cheapest import repair
from metaheur_tnllp.kernels.fixing import fix, prove, restrict
from metaheur_tnllp.kernels.relaxation import CLOSED, FREE, Relaxation
from metaheur_tnllp.network import Network

_ROUND = 20  # Steps of ascent between two proofs.
_FIRST_PACE, _LATER_PACE = 0.2, 0.4  # A branch starts from good potentials, so it may stride.
_CLOSING = 0.5  # While a round leaves less of the gap, the best design needs no rival.
_MAX_PAUSE = 10  # Rounds between two roundings.
_CLOSE_ENOUGH = 9e-7  # Just within what counts as optimal.
_ROUNDING = 1e-11  # Of the objective: far more than the sums in float64 can lose.


class Subproblem(NamedTuple):
    """The designs that agree with `states`; none of them costs less than `bound`."""

    bound: float
    states: NDArray[np.int8]
    potentials: NDArray[np.float32] | None = None


class Prover:
    """The state of a bound during one run.

    Fixing discards only designs that cannot beat the run's best. So a subproblem's bound holds
    for the rest, and callers report the lesser of it and the best objective.
    """

    def __init__(self, network: Network, relax: Relaxation, run: Run, search: Search | None):
        self.network, self.relax, self.run, self.search = network, relax, run, search
        self.scale = float(relax.head["scale"][0])
        self.grain = grain(network)
        self.costs = np.concatenate([network.fixed_cost, network.node_cost[network.access_count :]])
        self.charged = self.costs > 0
        self.to_access = len(network.ends) - network.transit_link_count
        self.cells = relax.links["cell"][: self.to_access].copy()
        self.tried: set[int] = set()
        self.wait = self.pause = 1  # Rounding grows rarer while it finds nothing better.

    def start(self) -> Iterator[float]:
        """Set the potentials. Where that takes long, so will a round: prove what they are worth."""
        index = calls = 0
        while index < len(self.relax.groups):
            index, calls = start_potentials(self.relax, self.network.workspace, index), calls + 1
            yield 0.0
        if calls > 1:
            restrict(self.relax)
            while math.isnan(value := prove(self.relax)):
                yield 0.0
            yield min(self._safe(value), self.run.objective)

    def settled(self, bound: float) -> bool:
        return bound >= self.run.objective * (1 - _CLOSE_ENOUGH)

    def tighten(self, node: Subproblem, eagerness: float) -> Generator[float, None, float]:
        """Raise a subproblem's bound, and yield it, until it settles or stalls; return it.

        It stalls when the later half of its rounds gained less than a fraction of the gap that is
        left. The fraction is `eagerness` if few choices are open, and less among many, where
        branching would achieve little.
        """
        relax, head, bounds = self.relax, self.relax.head[0], [node.bound]
        relax.states[:] = node.states
        if node.potentials is not None:
            self.potentials[:] = node.potentials
        head["best"], head["blend"] = -math.inf, 1.0
        head["pace"] = _FIRST_PACE if node.potentials is None else _LATER_PACE
        head["age"] = min(head["age"], 50)
        stalled = False
        while choices := self._open_choices():
            if stalled:
                return bounds[-1]
            head["target"], head["steps"] = self.run.objective * self.scale, _ROUND
            climb(relax)
            while head["steps"]:
                yield bounds[-1]
                climb(relax)
            while math.isnan(value := prove(relax)):
                yield bounds[-1]
            bounds.append(max(bounds[-1], self._safe(value)))
            if not self.settled(bounds[-1]):
                yield bounds[-1]
                if self.run.objective - bounds[-1] > _CLOSING * (self.run.objective - bounds[-2]):
                    self._round()
            if self.settled(bounds[-1]):
                return bounds[-1]
            useful = self.run.objective * (1 + _ROUNDING) - self.grain
            fix(relax, max(0.0, useful * self.scale - value))
            fraction = eagerness * min(1.0, max(0.03, (300 / choices) ** 2))
            gain, gap = bounds[-1] - bounds[len(bounds) // 2], self.run.objective - bounds[-1]
            stalled = len(bounds) > 3 and gain < fraction * gap
        return math.inf

    @property
    def potentials(self) -> NDArray[np.float32]:
        """The best ones so far, as a view."""
        start = int(self.relax.head[0]["centre"])
        return self.relax.potentials[start : start + len(self.relax.direction)]

    def shares(self) -> NDArray[np.float64]:
        """How much of each link, and then each site, the linear relaxation seems to install."""
        relax = self.relax
        parts = [relax.mean[self.cells], relax.links["mean"][self.to_access :], relax.sites["mean"]]
        return np.where(relax.states == FREE, np.concatenate(parts), relax.states != CLOSED)

    def _safe(self, value: float) -> float:
        return rounded_up(value / self.scale - _ROUNDING * self.run.objective, self.grain)

    def _open_choices(self) -> int:
        """How many undecided links and sites cost anything. If none do, all are best: offer it."""
        if not restrict(self.relax):
            return 0
        choices = int(np.count_nonzero(self.charged & (self.relax.states == FREE)))
        if not choices:
            self.run.offer(Design(self.relax.states[: len(self.network.ends)] != CLOSED))
        return choices

    def _round(self) -> None:
        """Offer a design near the relaxation's: its likely links, completed and improved."""
        self.wait -= 1
        if self.wait > 0:
            return
        network = self.network
        shares = self.shares()[: len(network.ends)]
        design = Design(shares > 0.5)
        key = hash(design.installed.tobytes())
        if key in self.tried:
            return
        self.tried.add(key)
        guide = network.fixed_cost * np.maximum(1 - shares, 0)
        repair(network.workspace, design.installed, np.arange(len(network.pairs)), guide)
        network.tidy(design)
        if self.search is not None:
            design = self.search.improve(network, design, self.run)
        self.wait = self.pause = 1 if self.run.offer(design) else min(self.pause + 1, _MAX_PAUSE)
