from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import (
    RCL,
    Algorithm,
    Alpha,
    ConfigError,
    Construction,
    Iterations,
    Neighbourhood,
    Problem,
    Run,
    Search,
    Termination,
    as_tuple,
    within,
)
from metaheur.compiled import jit
from metaheur_baselines.metropolis import Walk, advance, begin, change
from metaheur_baselines.starting import first_solution
from metaheur_baselines.temperatures import temperature_for

_SAMPLES = 400
_UNSETTLED = 20_000  # The most steps for which the run does not hear of a new best.
_LEVELS_WITHOUT_BUDGET = 100
_SHARE = within(0, 0.99, above=True)
_COUNT = within(1, 10**9, whole=True)


@attrs.frozen(slots=False)
class _Annealing:
    """The parameters and the steps that the algorithm and the search share."""

    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    hot: float = attrs.field(default=0.1, kw_only=True, validator=_SHARE)
    cold: float = attrs.field(default=0.0005, kw_only=True, validator=_SHARE)
    steps: int = attrs.field(default=1000, kw_only=True, validator=_COUNT)
    batch: int = attrs.field(default=100, kw_only=True, validator=within(1, 10**6, whole=True))

    def __attrs_post_init__(self) -> None:
        if not self.neighbourhoods:
            raise ConfigError("annealing needs at least one neighbourhood")
        if self.cold > self.hot:
            raise ConfigError(f"cold ({self.cold:g}) must not be above hot ({self.hot:g})")

    @jit
    def _begin(self, problem: Problem[Any], solution: Any, run: Run) -> tuple[Walk, float, float]:
        """A walk, its first temperature, and the ratio of its last to that.

        The walk goes downhill first: it will spend its time among good solutions, whose moves
        are of other sizes than those of a poor start.
        """
        walk = begin(problem, solution, run)
        self._level(problem, walk, 0.0, self.steps, run)
        changes = [0.0] * _SAMPLES
        for drawn in range(_SAMPLES):
            if not run.done():
                neighbourhood = self.neighbourhoods[drawn % len(self.neighbourhoods)]
                changes[drawn] = change(problem, walk, neighbourhood, run)
        rises = [each for each in changes if each > 0]
        if not len(rises):  # The gains stand in: undoing one would be a rise.
            rises = [-each for each in changes if each < 0]
        if not len(rises):
            return walk, 0.0, 1.0
        first = temperature_for(self.hot, rises)
        return walk, first, temperature_for(self.cold, rises) / first

    @jit
    def _level(
        self, problem: Problem[Any], walk: Walk, temperature: float, steps: int, run: Run
    ) -> None:
        """The neighbourhoods take turns, until they have tried so many moves."""
        end, settled = walk.made + steps, walk.made
        while walk.made < end and not run.done():
            most = int(min(self.batch, end - walk.made, max(1.0, run.evaluations_left)))
            walk.made += advance(
                problem, walk, self.neighbourhoods[walk.turn], temperature, most, run
            )
            walk.turn = (walk.turn + 1) % len(self.neighbourhoods)
            if walk.made - settled >= _UNSETTLED:
                walk.settle(problem, run)
                settled = walk.made
        walk.settle(problem, run)


@jit
@attrs.frozen
class SimulatedAnnealing(_Annealing, Algorithm):
    """Simulated annealing that finds its own temperatures and cools in step with the run's budget.

    The method of Kirkpatrick, Gelatt and Vecchi (1983), with geometric cooling. A run that has no
    limit of iterations or time cools over 100 iterations, again and again.

    Attributes:
        construction: Builds the first solution, unless there is a warm start.
        neighbourhoods: They take turns; list one twice to give it twice the steps.
        rcl: Chooses among the construction's candidates.
        hot: The share of worsening moves that the first temperature accepts, in a sample drawn
            after a first walk downhill.
        cold: The share that the last temperature accepts.
        steps: The moves tried in an iteration.
        batch: The most moves in a neighbourhood's turn. A hand-written tier makes them in one
            call, and only the solution that it ends on can become the best.
        coolings: How many times to go from hot to cold within the budget.
        stop: When to end; after 100 iterations by default.
    """

    construction: Construction
    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    rcl: RCL = attrs.field(default=Alpha(), kw_only=True)
    coolings: int = attrs.field(default=1, kw_only=True, validator=_COUNT)
    stop: Termination | None = attrs.field(default=Iterations(100), kw_only=True)

    counts = True

    def run(self, problem: Problem[Any], run: Run) -> None:
        if (solution := first_solution(problem, self.construction, self.rcl, run)) is None:
            return
        walk, first, ratio = self._begin(problem, solution, run)
        while not run.done():
            end, before = walk.made + self.steps, run.evaluations
            while walk.made < end and not run.done():
                # The temperature follows the clock, so it is read after each hundredth of the work.
                steps = min(end - walk.made, max(self.batch, walk.made // 100))
                self._level(problem, walk, first * ratio ** self._cooled(run), steps, run)
            if run.evaluations == before:  # There is no move, yet a limit must be met some day.
                run.count(self.steps if run.evaluations_left < math.inf else 0)
            run.end_iteration()

    def _cooled(self, run: Run) -> float:
        if (spent := run.spent) is None:
            return run.iteration / _LEVELS_WITHOUT_BUDGET % 1
        return spent * self.coolings % 1 if spent < 1 else 1.0


@jit
@attrs.frozen
class AnnealingSearch(_Annealing, Search):
    """One cooling of simulated annealing, as a search: in GRASP, say, in place of a descent.

    The method of Kirkpatrick, Gelatt and Vecchi (1983), with geometric cooling.

    Attributes:
        neighbourhoods: They take turns; list one twice to give it twice the steps.
        levels: How many temperatures, from hot to cold.
        hot: The share of worsening moves that the first temperature accepts, in a sample drawn
            after a first walk downhill.
        cold: The share that the last temperature accepts.
        steps: The moves tried at each temperature.
        batch: The most moves in a neighbourhood's turn. A hand-written tier makes them in one
            call, and only the solution that it ends on can become the best.
    """

    levels: int = attrs.field(default=20, kw_only=True, validator=within(2, 10**9, whole=True))

    counts = True

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        walk, first, ratio = self._begin(problem, solution, run)
        for level in range(self.levels):
            if run.done():
                break
            self._level(
                problem, walk, first * ratio ** (level / (self.levels - 1)), self.steps, run
            )
        return walk.best
