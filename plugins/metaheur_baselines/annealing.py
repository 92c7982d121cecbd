from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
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
from metaheur_baselines.metropolis import Metropolis
from metaheur_baselines.starting import first_solution
from metaheur_baselines.temperatures import temperature_for

_SAMPLES = 400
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

    def _schedule(self, walk: Metropolis, run: Run) -> Callable[[float], float]:
        """The temperature by the fraction of a cooling that is over.

        The walk goes downhill first: it will spend its time among good solutions, whose moves
        are of other sizes than those of a poor start.
        """
        self._level(walk, lambda: walk.frozen, run)
        if not (rises := walk.rises(_SAMPLES)):
            return lambda _: walk.frozen
        first, last = temperature_for(self.hot, rises), temperature_for(self.cold, rises)
        return lambda cooled: float(first * (last / first) ** cooled)

    def _level(self, walk: Metropolis, temperature: Callable[[], float], run: Run) -> None:
        left = self.steps
        while left and not run.done():
            left -= walk.advance(temperature(), left)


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
        batch: The most moves in a neighbourhood's turn. A compiled tier makes them in one call,
            and only the solution that it ends on can become the best.
        coolings: How many times to go from hot to cold within the budget.
        stop: When to end; after 100 iterations by default.
    """

    construction: Construction
    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    rcl: RCL = attrs.field(default=Alpha(), kw_only=True)
    coolings: int = attrs.field(default=1, kw_only=True, validator=_COUNT)
    stop: Termination | None = attrs.field(default=Iterations(100), kw_only=True)

    def run(self, problem: Problem[Any], run: Run) -> None:
        if (solution := first_solution(problem, self.construction, self.rcl, run)) is None:
            return
        walk = Metropolis(problem, solution, self.neighbourhoods, self.batch, run)
        schedule = self._schedule(walk, run)
        while not run.done():
            self._level(walk, lambda: schedule(self._cooled(run)), run)
            run.end_iteration()

    def _cooled(self, run: Run) -> float:
        if (spent := run.spent) is None:
            return run.iteration / _LEVELS_WITHOUT_BUDGET % 1
        return spent * self.coolings % 1 if spent < 1 else 1.0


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
        batch: The most moves in a neighbourhood's turn. A compiled tier makes them in one call,
            and only the solution that it ends on can become the best.
    """

    levels: int = attrs.field(default=20, kw_only=True, validator=within(2, 10**9, whole=True))

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        walk = Metropolis(problem, solution, self.neighbourhoods, self.batch, run)
        schedule = self._schedule(walk, run)
        for level in range(self.levels):
            if run.done():
                break
            self._level(walk, partial(schedule, level / (self.levels - 1)), run)
        return walk.best
