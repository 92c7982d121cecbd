"""The searches that `auto` races, each set up to use a given effort on one instance."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

import attrs

import metaheur
from metaheur import (
    Alpha,
    ConfigError,
    Construction,
    Descent,
    Neighbourhood,
    Part,
    Problem,
    Run,
    Search,
    construct,
    offers,
    sense,
)
from metaheur.compiled import jit
from metaheur_search.acceptances import Metropolis
from metaheur_search.adaptive import AdaptiveLargeNeighbourhoodSearch
from metaheur_search.iterated import IteratedLocalSearch
from metaheur_search.repairs import GreedyRepair
from metaheur_search.ruins import ContiguousRuin, RandomRuin, RelatedRuin
from metaheur_search.tabu import TabuSearch, usual_tenure

_LEVELS = 40
_SCANS, _LEAST_SIZE = 30, 20  # The work of an iteration.
_REBUILDING = 50  # The candidates behind a rebuilt solution, which no one counts.
_RCLS = Alpha(0.0), Alpha(0.1), Alpha(0.3), Alpha(1.0)


class Course:
    """An instance, and the measure of effort on it: seconds under a time limit, or evaluations.

    Attributes:
        first: A local optimum, of the warm start or a greedy solution; None if none was built.
        size: How many moves it has.
        field: The searches that the parts allow.
    """

    def __init__(
        self,
        problem: Problem[Any],
        construction: Construction,
        neighbourhoods: tuple[Neighbourhood, ...],
        settle: Search,
        run: Run,
    ) -> None:
        """`settle` improves the first solution, and any that a search leaves with a violation."""
        self.problem, self.construction, self.run = problem, construction, run
        self.neighbourhoods, self.descent = neighbourhoods, Descent(neighbourhoods)
        self._timed = run.seconds_left < math.inf and run.evaluations_left == math.inf
        self._built = self._guessed = self._ticked = 0
        self.size = 1
        self.first = self.fresh() if run.start is None else problem.copy(run.start)
        if self.first is not None:
            self.size = max(1, _count_moves(problem, self.first, self.descent, run))
        self.field = _contenders(self)
        self._searches = [settle, *(each.make(1) for each in self.field)]
        if self.first is not None:
            self.first, _ = self.improve(settle, self.first)
            with run.off_the_clock():
                if not problem.feasible(self.first):
                    raise ConfigError(
                        "a descent ended at an infeasible solution. The delta of a move that "
                        f"breaks feasible must be {sense(problem) * math.inf}; metaheur check "
                        "finds the move"
                    )
        if not run.iteration:
            run.end_iteration()

    @property
    def spent(self) -> float:
        return self.run.seconds if self._timed else (self.run.evaluations or 0) + self._guessed

    def budget(self) -> float:
        """What is left of the run's. If it has none, as much as has been spent."""
        run = self.run
        if self._timed or run.evaluations_left < math.inf:
            return run.seconds_left if self._timed else run.evaluations_left
        iterations = run.iteration * (1 - run.spent) / run.spent if run.spent else run.iteration + 9
        return max(1.0, iterations) * self._iteration

    def fresh(self) -> Any | None:
        """A new solution, or None if the run ends or the construction fails."""
        rcl, self._built = _RCLS[self._built % len(_RCLS)], self._built + 1
        solution = _build(self.problem, self.construction, rcl, self.run)
        self._guessed += self.size  # Its candidates are not counted.
        self._tick(solution is None or not self.neighbourhoods)
        return solution

    def improve(
        self, search: Search, solution: Any, place: int = 0, steps: int = 1
    ) -> tuple[Any, float]:
        """What `search`, of the kind at `place`, makes of `solution`; and its cost."""
        before = self.run.evaluations or 0
        searches = list(self._searches)
        searches[place] = search
        result: tuple[Any, float] = _improve(
            self.problem, solution, _Searches(searches), place, self.run
        )
        if isinstance(search, AdaptiveLargeNeighbourhoodSearch) and search.search is None:
            self._guessed += _REBUILDING * max(0, (self.run.evaluations or 0) - before)
        self._guessed += steps * self.size if self.run.evaluations is None else 0
        self._tick(self._timed)
        return result

    @property
    def _iteration(self) -> int:
        return _SCANS * max(self.size, _LEAST_SIZE)

    def _tick(self, anyway: bool) -> None:
        due = 0 if self._timed else int((self.spent - self._ticked) // self._iteration)
        self._ticked += due * self._iteration
        for _ in range(max(due, anyway)):
            if not self.run.done():
                self.run.end_iteration()


@jit
def _build(problem: Problem[Any], construction: Construction, rcl: Alpha, run: Run) -> Any | None:
    solution = construct(problem, construction, rcl, run)
    if solution is None:
        return None
    run.offer(solution)
    return solution if problem.feasible(solution) else None


@jit
@attrs.frozen
class _Searches(Part):
    """All in one piece of machine code, which compiles what they share once."""

    kinds: list[Search]


@jit
def _improve(
    problem: Problem[Any], solution: Any, searches: _Searches, place: int, run: Run
) -> tuple[Any, float]:
    result = searches.kinds[place].improve(problem, problem.copy(solution), run)
    if place and offers(problem, "violation") and problem.violation(result):
        result = searches.kinds[0].improve(problem, result, run)
    run.offer(result)
    run.count()
    return result, sense(problem) * float(problem.cached_objective(result))


@jit
def _count_moves(problem: Problem[Any], solution: Any, descent: Descent, run: Run) -> int:
    count = 0
    for neighbourhood in descent.neighbourhoods:
        count += _count(problem, solution, neighbourhood)
    return count


def _count(problem: Problem[Any], solution: Any, neighbourhood: Neighbourhood) -> int:
    count = 0
    for _ in islice(neighbourhood.moves(problem, solution), 0, 10**6):
        count += 1
    return count


@attrs.define(eq=False)
class Contender:
    """A kind of search, with the pace that it has shown.

    Attributes:
        make: The search for so many steps.
        continues: Whether it goes on from a good solution, or must be given a heat in one piece.
        pace: The effort of a step, once known.
    """

    make: Callable[[int], Search]
    continues: bool
    pace: float = 0.0
    _longest: int = attrs.field(default=1, init=False)

    def heat(self, course: Course, start: Any, effort: float) -> tuple[Any, float]:
        """The best solution of about that much effort, and its cost."""
        run, end = course.run, course.spent + effort
        best, least, record = start, math.inf, run.objective
        steps, place = 1, 1 + course.field.index(self)
        while not run.done():
            began = course.spent
            solution = best if best is not None else course.fresh()
            if solution is not None:
                if self.pace:
                    # A search with patience runs longer than that, by what it gains.
                    steps = int((end - began) / self.pace * (0.25 if self.continues else 0.95))
                    steps = max(1, min(steps, 10**9, 30 * self._longest))
                self._longest = max(self._longest, steps)
                solution, cost = course.improve(self.make(steps), solution, place, steps)
                self.pace = max(course.spent - began, 1e-9) / steps
                if cost <= least:
                    best, least = solution, cost
            if end - course.spent < 0.1 * effort or course.spent == began:
                break
        if run.objective != record:
            least = min(least, sense(course.problem) * run.objective)
        return best, least


def _contenders(course: Course) -> list[Contender]:
    moves, descent, field = course.neighbourhoods, course.descent, []
    annealing: Any = getattr(metaheur, "AnnealingSearch")  # noqa: B009 - by the registry
    drawable = tuple(
        each for each in moves if type(_inner(each)).sample is not Neighbourhood.sample
    )
    drawable = moves if course.size <= 200 else drawable
    for hot, cold in ((0.1, 0.0005), (0.01, 0.0001)) if drawable else ():

        def cooling(steps: int, hot: float = hot, cold: float = cold) -> Search:
            search: Search = annealing(drawable, hot=hot, cold=cold, steps=steps, levels=_LEVELS)
            return search

        field.append(Contender(cooling, continues=False))
    if moves:
        tenure = usual_tenure(course.size)
        field += [
            Contender(
                lambda n: IteratedLocalSearch(descent, moves, strength=(2, 6), patience=n), True
            ),
            Contender(lambda n: TabuSearch(moves, tenure=tenure, patience=n), True),
        ]
    if all(offers(course.construction, name) for name in ("reopen", "placed", "remove")):
        ruins = RandomRuin(), RelatedRuin(), ContiguousRuin()
        repairs = GreedyRepair(_RCLS[0]), GreedyRepair(_RCLS[1])
        for search in dict.fromkeys([None, descent if moves else None]):

            def rebuilding(steps: int, search: Search | None = search) -> Search:
                return AdaptiveLargeNeighbourhoodSearch(
                    course.construction,
                    ruins,
                    repairs,
                    search=search,
                    acceptance=Metropolis(0.001),
                    patience=steps,
                )

            field.append(Contender(rebuilding, continues=True))
    return field or [_Restarts(lambda _: descent, continues=False)]


def _inner(neighbourhood: Any) -> Any:
    return getattr(neighbourhood, getattr(neighbourhood, "forwards", ""), neighbourhood)


class _Restarts(Contender):
    """With nothing to search by, it only builds."""

    def heat(self, course: Course, start: Any, effort: float) -> tuple[Any, float]:
        end = course.spent + effort
        while course.spent < end and not course.run.done():
            course.fresh()
        return None, math.inf
