from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from metaheur import (
    ConfigError,
    Neighbourhood,
    Problem,
    Run,
    Search,
    as_tuple,
    offers,
    sense,
    tolerance,
    within,
)
from metaheur.compiled import jit
from metaheur_search.ranges import check_range
from metaheur_search.walking import cost_of


@jit
@attrs.frozen
class TabuSearch(Search):
    """Always make the best move, even a worsening one, but leave recent changes alone.

    The method of Glover (1989), with the random tenures of Taillard (1991). A move is tabu while
    anything that it `touches` is, unless it leads to a new best. If all moves are tabu, the best
    of them is made. A single neighbourhood with a hand-written `tabu` runs on that tier.

    Attributes:
        neighbourhoods: Each step takes the best move of them all. They share one tabu list.
        tenure: The least and the most steps for which a change stays tabu. By default, from half
            to three times the square root of the number of moves.
        patience: The search returns after so many steps in a row without a new best.
    """

    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    tenure: tuple[int, int] | None = attrs.field(
        default=None,
        kw_only=True,
        converter=attrs.converters.optional(as_tuple),
        validator=attrs.validators.optional(check_range),
    )
    patience: int = attrs.field(default=1000, kw_only=True, validator=within(1, 2**62, whole=True))

    counts = True

    def __attrs_post_init__(self) -> None:
        if not self.neighbourhoods:
            raise ConfigError("tabu search needs at least one neighbourhood")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        tenure = self._tenure(problem, solution, run)
        alone = len(self.neighbourhoods) == 1
        if alone and offers(self.neighbourhoods[0], "tabu") and run.evaluations_left == math.inf:
            before = run.evaluations
            self.neighbourhoods[0].tabu(problem, solution, self.patience, tenure, run)
            if run.evaluations == before:
                run.count(None)
            run.offer(solution)
            return solution
        return self._walk(problem, solution, tenure, run)

    def _tenure(self, problem: Problem[Any], solution: Any, run: Run) -> tuple[int, int]:
        if self.tenure is not None:
            return self.tenure
        count = 0
        for neighbourhood in self.neighbourhoods:
            count += _size(problem, solution, neighbourhood, run)
        return usual_tenure(count)

    @jit
    def _walk(self, problem: Problem[Any], solution: Any, tenure: tuple[int, int], run: Run) -> Any:
        best = problem.copy(solution)
        cost = least = confirmed = cost_of(problem, solution, -math.inf, run)
        last_tabu_step = {0: 0}  # By the hash of what was touched.
        step = best_step = 0
        while True:
            step += 1
            choice = _Choice(step, least - tolerance(least) - cost)
            chosen, index = None, 0
            for each in range(len(self.neighbourhoods)):
                neighbourhood = self.neighbourhoods[each]
                move = choice.scan(problem, solution, neighbourhood, last_tabu_step, run)
                if move is not None:
                    chosen, index = move, each
            over = chosen is None or run.done()
            tired = step - best_step > self.patience
            # A new best is valued from scratch, once the walk is about to leave it.
            if least < confirmed and (over or tired or choice.cost >= 0):
                cost = least = cost_of(problem, solution, math.inf, run)
                if least < confirmed - tolerance(confirmed):
                    best, confirmed, best_step = problem.copy(solution), least, step - 1
                    run.offer(best)
                least = confirmed
            if over or step - best_step > self.patience:
                return best
            neighbourhood = self.neighbourhoods[index]
            until = step + int(run.rng.integers(tenure[0], tenure[1] + 1))
            _make(problem, solution, neighbourhood, chosen, last_tabu_step, until)
            cost += choice.cost
            if not math.isfinite(cost):
                cost = cost_of(problem, solution, -math.inf, run)
            if cost < least - tolerance(least):
                least = cost


@attrs.define
class _Choice:
    """The best move of a step so far, ties drawn at random. A cost below `record` is a new best."""

    step: int
    record: float
    cost: float = math.inf
    tabu: bool = True
    ties: int = 0

    def scan(
        self,
        problem: Problem[Any],
        solution: Any,
        neighbourhood: Neighbourhood,
        last_tabu_step: dict[int, int],
        run: Run,
    ) -> Any | None:
        """The move of `neighbourhood` that is now the best, if there is one."""
        chosen, sign, priced = None, sense(problem), 0
        limit = math.inf if self.tabu else self.cost
        for move, delta in _priced(problem, solution, neighbourhood, run):
            cost = sign * float(delta)
            priced += 1
            if cost > limit or cost == math.inf:
                continue
            cost = 0.0 if math.isnan(cost) else cost
            touched = latest = 0
            for key in neighbourhood.touches(problem, solution, move):
                touched, latest = touched + 1, max(latest, last_tabu_step.get(hash(key), 0))
            # A move that touches nothing could never be tabu, and would hold the walk.
            if touched and self._takes(cost, latest >= self.step and cost >= self.record, run):
                chosen, limit = move, math.inf if self.tabu else cost
        run.count(priced)
        return chosen

    def _takes(self, cost: float, tabu: bool, run: Run) -> bool:
        if tabu == self.tabu and cost == self.cost:
            self.ties += 1
            return run.rng.random() * self.ties < 1
        if tabu > self.tabu or (tabu == self.tabu and cost > self.cost):
            return False
        self.cost, self.tabu, self.ties = cost, tabu, 1
        return True


def _priced(
    problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood, run: Run
) -> Iterator[tuple[Any, float]]:
    if offers(neighbourhood, "deltas"):
        moves, deltas = neighbourhood.deltas(problem, solution)
        for index in range(len(moves)):
            yield moves[index], deltas[index]
    else:
        for move in neighbourhood.moves(problem, solution):
            if run.done():
                return
            yield move, neighbourhood.delta(problem, solution, move)


def _make(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    move: Any,
    last_tabu_step: dict[int, int],
    until: int,
) -> None:
    for key in neighbourhood.touches(problem, solution, move):
        last_tabu_step[hash(key)] = until
    neighbourhood.apply(problem, solution, move)


@jit
def _size(problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood, run: Run) -> int:
    count = 0
    if offers(neighbourhood, "deltas"):
        count = len(neighbourhood.deltas(problem, solution)[0])
        run.count(count)
    else:
        for _ in neighbourhood.moves(problem, solution):
            count += 1
    return count


def usual_tenure(moves: int) -> tuple[int, int]:
    root = math.sqrt(moves)
    # A short list of moves must not be tabu all at once.
    return max(1, int(root / 2)), max(1, int(root / 2), min(int(3 * root), moves // 3))
