"""The moves. Each changes a few links, and routes the demands that this concerns anew."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

from metaheur import Neighbourhood, Run, tolerance, within
from metaheur.compiled import jit
from metaheur_backbone.design import Design
from metaheur_backbone.kernels import edits
from metaheur_backbone.kernels.moves import choices_at, draw, improve_at, walk
from metaheur_backbone.kernels.tables import whole
from metaheur_backbone.problem import Backbone

Move = tuple[int, int, int, int]
_SEEDS = 2**53


@attrs.frozen
class Rework(Neighbourhood):
    """A move is a node, two numbers and a variant, which seeds all that is random within it.

    Attributes:
        variants: With modules, paid capacity or `load=max`, the order of the demands matters. Each
            move then comes in so many variants, which route them in different orders and ways.
    """

    variants: int = attrs.field(default=1, validator=within(1, 10**9, whole=True))

    _kind: ClassVar[int]
    _forms: ClassVar[int] = 1

    def _count(self, problem: Backbone) -> int:
        """The variants. Where routes do not depend on each other, only the forms differ."""
        return self._forms * (self.variants if problem._tables.coupled else 1)

    def moves(self, problem: Backbone, solution: Design) -> Iterator[Move]:
        tables = problem._tables
        for node in range(*edits.nodes_for(tables.access, len(tables.nodes), self._kind)):
            size = choices_at(tables, solution.load, whole(self._kind), node)
            choices = tables.choices[:size].copy()
            for at in range(size):
                for variant in range(self._count(problem)):
                    yield node, int(choices[at, 0]), int(choices[at, 1]), variant

    def sample(self, problem: Backbone, solution: Design, rng: np.random.Generator) -> Move | None:
        seed, count = int(rng.random() * _SEEDS), self._count(problem)
        if not count:
            return None
        move = draw(problem._tables, solution.load, whole(self._kind), whole(count), seed)
        if move[0] < 0:
            return None
        return move

    def delta(self, problem: Backbone, solution: Design, move: Move) -> float:
        return self._try(problem, solution, move, -1.0)

    def apply(self, problem: Backbone, solution: Design, move: Move) -> None:
        self._try(problem, solution, move, 0.0)

    def _try(self, problem: Backbone, solution: Design, move: Move, temperature: float) -> float:
        kind, steps, seed = whole(self._kind), whole(1), whole(0)
        routes, load = solution.routes, solution.load
        return walk(problem._tables, routes, load, kind, move, temperature, steps, seed)

    def touches(self, problem: Backbone, solution: Design, move: Move) -> tuple[int]:
        return (move[0],)

    def sweep(self, problem: Backbone, solution: Design, run: Run) -> float:
        return self._descend(problem, solution, run, guess=False)

    def _descend(self, problem: Backbone, solution: Design, run: Run, *, guess: bool) -> float:
        """A move is given up once it is sure, or with `guess` likely, to gain nothing."""
        tables, count, total = problem._tables, self._count(problem), 0.0
        noise = tolerance(problem.cached_objective(solution))
        first, end = edits.nodes_for(tables.access, len(tables.nodes), self._kind)
        node, idle = first, 0
        while count and idle < end - first and not run.done():
            delta, tried = improve_at(
                tables, solution.routes, solution.load, self._kind, node, count, noise, guess
            )
            run.count(tried)
            total, idle = total + delta, 0 if delta else idle + 1
            if not delta:
                node = node + 1 if node + 1 < end else first
        return total

    def anneal(
        self,
        problem: Backbone,
        solution: Design,
        temperature: float,
        steps: int,
        rng: np.random.Generator,
    ) -> float:
        """It gives a move up once its cost is likely to be refused, and prices it only once."""
        seed, count = int(rng.random() * _SEEDS), self._count(problem)
        routes, load, any_move = solution.routes, solution.load, (-1, -1, -1, count)
        steps = int(steps) if count else 0
        return walk(
            problem._tables, routes, load, self._kind, any_move, float(temperature), steps, seed
        )


@jit
class Rehome(Rework):
    """Add, drop or swap one link of an access node."""

    _kind = edits.REHOME


@jit
class LinkSwap(Rework):
    """Add, drop or swap one link between installed sites."""

    _kind = edits.LINK_SWAP


@jit
class LinkCross(Rework):
    """Exchange the ends of two links between sites, as 2-opt does on a ring."""

    _kind = edits.LINK_CROSS


@jit
class SiteMove(Rework):
    """Close a site, and hand its links to a near one, which may be new."""

    _kind = edits.SITE_MOVE
    _forms = 2


@jit
class SiteOpen(Rework):
    """Open a site: beside others, within a link, or as a star's centre. Access nodes follow."""

    _kind = edits.SITE_OPEN
    _forms = 12


@jit
@attrs.frozen
class Reroute(Rework):
    """Route anew a few demands of a link, often those that fill its last module, and some nearby.

    It has no moves where a demand's best route does not depend on the others'.

    Attributes:
        variants: Each draws other demands, and routes them in another order.
    """

    variants: int = attrs.field(default=25, validator=within(1, 10**9, whole=True))

    _kind = edits.REROUTE
    _forms = 4

    def _count(self, problem: Backbone) -> int:
        return self._forms * self.variants if problem._tables.coupled else 0
