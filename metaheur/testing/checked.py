"""`metaheur solve --checked`: stand-ins for an algorithm's parts that verify each step.

They call the same tiers and draw nothing from the run's generator, so under an iteration limit
the run is the one that it would be without them.
"""

from __future__ import annotations

import functools
import inspect
import math
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import attrs
import numpy as np

from metaheur.engine.descent import Descent
from metaheur.engine.penalty import Relaxed
from metaheur.engine.run import Run, workings
from metaheur.errors import MetaheurError
from metaheur.interfaces.acceptance import Acceptance
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, offers, parameters
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.repair import Repair
from metaheur.interfaces.ruin import Ruin
from metaheur.interfaces.search import Search
from metaheur.testing.cases.rounding import Rounding
from metaheur.testing.cases.trial import Patience, Script, Trial
from metaheur.testing.cases.values import size
from metaheur.testing.laws import building
from metaheur.testing.laws.acceptances import judge_answer
from metaheur.testing.laws.bounds import judge_bound
from metaheur.testing.laws.moves import judge, judge_breach, promised_breach, try_on_copy
from metaheur.testing.laws.searches import judge_search
from metaheur.testing.laws.tiers import judge_optimum, judge_total
from metaheur.testing.violation import LawViolation, show

_ALWAYS, _THEN_EVERY = 2000, 50  # Which of the deltas that lead to no move are recomputed.
_SWEEPS = 3  # How many of each neighbourhood must be seen to end in a local optimum.


def check_steps(problem: Problem[Any], algorithm: Algorithm) -> Algorithm:
    """`algorithm` with parts that raise a `LawViolation` at the first step that is wrong."""
    return cast(Algorithm, _watched(algorithm, _Log(problem)))


class _Log:
    """What the stand-ins of one run share."""

    def __init__(self, problem: Problem[Any]) -> None:
        self.rounding = Rounding(problem, 1e-10)  # Caches drift over a long run.
        self.size = size(problem)
        self.recent: deque[tuple[str, Any]] = deque(maxlen=5)
        self.sweeps: Counter[type] = Counter()
        self.steps = self.deltas = 0

    def record(self, what: str, move: Any) -> None:
        self.steps += 1
        self.recent.append((f"{self.steps:,}: {what}", move))

    @contextmanager
    def trial(self, problem: Any, part: object) -> Iterator[Trial]:
        # Searches and bounds are given the problem under its penalty, which every look would move.
        trial = Trial(
            problem.inner if isinstance(problem, Relaxed) else problem, Script(), self.rounding
        )
        trial.size = self.size
        try:
            yield trial
        except MetaheurError:
            raise
        except Exception as error:
            found = error if isinstance(error, LawViolation) else trial.crash(error, part)
            if not any(label == "step" for label, _ in found._rows):
                earlier = [("earlier", f"{what} {show(move, 200)}") for what, move in self.recent]
                found._rows[:1] = [*earlier, ("step", f"{self.steps + 1:,}")]
            raise found from found.__cause__


class _StandIn:
    """Passes on whatever it does not check, a part's own methods and parameters included."""

    def __init__(self, part: Any, log: _Log) -> None:
        self._part, self._log = part, log

    def __getattr__(self, name: str) -> Any:
        return getattr(self._part, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _stand_in, (self._part, self._log)


class _Moves(_StandIn):
    def delta(self, problem: Any, solution: Any, move: Any) -> Any:
        log = self._log
        log.deltas += 1
        if log.deltas > _ALWAYS and log.deltas % _THEN_EVERY:
            return self._part.delta(problem, solution, move)
        with log.trial(problem, self._part) as trial:
            view, trial.move = trial.view(solution), move
            claimed = self._part.delta(problem, solution, move)
            if view.valid:
                trial.alike(view, solution, "read-only", self._part, "delta changed the solution")
                try_on_copy(trial, self._part, solution, view, move, claimed)
        return claimed

    def deltas(self, problem: Any, solution: Any) -> Any:
        with self._log.trial(problem, self._part) as trial:
            view = trial.view(solution)
            moves, deltas = self._part.deltas(problem, solution)
            costs = trial.sense * np.asarray(deltas, dtype=np.float64)
            self._log.deltas += 1
            if view.valid and len(costs):
                # The best, the first that improves, and each other in its turn.
                chosen = costs.argmin(), (costs < 0).argmax(), self._log.deltas % len(costs)
                for i in set(map(int, np.array(chosen))):
                    plain = self._part.delta(problem, solution, moves[i])
                    true = try_on_copy(trial, self._part, solution, view, moves[i], plain)
                    fast = trial.sense * float(costs[i])
                    same, cause = trial.rounding.same(fast, true), "it differs from delta"
                    trial.require(same, "deltas", self._part, cause, expected=true, actual=fast)
        return moves, deltas

    def apply(self, problem: Any, solution: Any, move: Any) -> None:
        with self._log.trial(problem, self._part) as trial:
            trial.move, before = move, trial.objective(solution)
            claimed = self._part.delta(problem, solution, move)
            judged = trial.valid(solution) and claimed != trial.sense * math.inf
            breach = trial.breach(solution)
            promised = promised_breach(trial, self._part, solution, move)
            self._part.apply(problem, solution, move)
            if judged:
                judge(trial, self._part, solution, before, claimed)
                judge_breach(trial, self._part, solution, breach, promised)
        self._log.record(type(self._part).__name__, move)

    def sweep(self, problem: Any, solution: Any, run: Run) -> Any:
        total, log = self._fused("sweep", problem, solution, (run,)), self._log
        log.sweeps[type(self._part)] += 1
        whole = workings(run).limits.reason is None and problem.feasible(solution)
        if whole and log.sweeps[type(self._part)] <= _SWEEPS:
            with log.trial(problem, self._part) as trial:
                judge_optimum(trial, self._part, solution, 500)
        return total

    def anneal(self, problem: Any, solution: Any, *arguments: Any) -> Any:
        return self._fused("anneal", problem, solution, arguments)

    def tabu(self, problem: Any, solution: Any, *arguments: Any) -> Any:
        return self._fused("tabu", problem, solution, arguments)

    def _fused(self, tier: str, problem: Any, solution: Any, arguments: tuple[Any, ...]) -> Any:
        if not problem.feasible(solution):
            return getattr(self._part, tier)(problem, solution, *arguments)
        with self._log.trial(problem, self._part) as trial:
            start, before = problem.copy(solution), trial.objective(solution)
            total = getattr(self._part, tier)(problem, solution, *arguments)
            try:
                judge_total(trial, self._part, tier, solution, before, total)
            except LawViolation:
                # A kernel's moves are hidden. If the plain tier shares its fault, name the move.
                plain = Descent([cast(Neighbourhood, self)], improvement="best")
                plain.improve(problem, start, Run(problem, Patience(200)))
                raise
        self._log.record(f"{type(self._part).__name__}.{tier}, by", total)
        return total


class _Builds(_StandIn):
    def candidates(self, problem: Any, partial: Any) -> Any:
        with self._log.trial(problem, self._part) as trial:
            elements, costs = building.candidates(trial, self._part, partial)
        return elements, trial.sense * costs

    def finish(self, problem: Any, partial: Any) -> Any:
        with self._log.trial(problem, self._part) as trial:
            solution = self._part.finish(problem, partial)
            valid = building.judge_built(trial, self._part, solution) is not None
        built = trial.objective(solution) if valid else "a dead end"
        self._log.record(f"{type(self._part).__name__} built", built)
        return solution


class _Improves(_StandIn):
    def improve(self, problem: Any, solution: Any, run: Run) -> Any:
        with self._log.trial(problem, self._part) as trial:
            view = trial.view(solution)
            result = self._part.improve(problem, solution, run)
            if view.valid:
                judge_search(trial, self._part, view.objective, result)
        return result


class _Proves(_StandIn):
    def steps(self, problem: Any, run: Run) -> Iterator[float]:
        for value in self._part.steps(problem, run):
            with self._log.trial(problem, self._part) as trial:
                judge_bound(trial, self._part, value, run.best)
            yield value


class _Ruins(_StandIn):
    def ruin(self, problem: Any, construction: Any, solution: Any, count: int, run: Run) -> Any:
        with self._log.trial(problem, self._part) as trial:
            view = trial.view(solution)
            partial = self._part.ruin(problem, construction, solution, count, run)
            trial.alike(view, solution, "read-only", self._part, "ruin changed the solution")
            trial.require(partial is not None, "ruin", self._part, "it returned no partial")
        self._log.record(f"{type(self._part).__name__}, with the count", count)
        return partial


class _Repairs(_StandIn):
    def repair(self, problem: Any, construction: Any, partial: Any, run: Run) -> Any:
        with self._log.trial(problem, self._part) as trial:
            solution = self._part.repair(problem, construction, partial, run)
            building.judge_built(trial, self._part, solution, "repair")
        return solution


class _Accepts(_StandIn):
    def accepts(self, cost: float, current: float, best: float, *rest: Any) -> Any:
        with self._log.trial(None, self._part) as trial:
            answer = self._part.accepts(cost, current, best, *rest)
            # A trial that equals the best may only have come back to it.
            judge_answer(trial, self._part, answer, cost, best)
        return answer


@attrs.define(slots=False, eq=False, init=False, repr=False)
class _Nesting(_StandIn):
    """A search's stand-in shows what is within it, so that evaluations are counted as ever."""

    _part: Any


_CHECKS: dict[type, type] = {
    Neighbourhood: _Moves,
    Construction: _Builds,
    Search: _Improves,
    Bound: _Proves,
    Ruin: _Ruins,
    Repair: _Repairs,
    Acceptance: _Accepts,
}


def _watched(value: Any, log: _Log) -> Any:
    if isinstance(value, list | tuple) and any(isinstance(item, Part) for item in value):
        return tuple(_watched(item, log) for item in value)
    if not isinstance(value, Part):
        return value
    given = parameters(value)
    watched = {name: _watched(item, log) for name, item in given.items()}
    if any(watched[name] is not given[name] for name in given):
        value = type(value)(**watched)
    return _stand_in(value, log) if isinstance(value, tuple(_CHECKS)) else value


def _stand_in(part: Any, log: _Log) -> Any:
    cls: Any = type(part)
    return _stand_in_class(cls)(part, log)


@functools.cache
def _stand_in_class(cls: type) -> type:
    """A class with the name of `cls` and just its tiers, since `offers` looks at classes."""
    base = next(base for base in _CHECKS if issubclass(cls, base))

    def passed_on(name: str) -> Any:
        return lambda self, *args, **options: getattr(self._part, name)(*args, **options)

    methods = {
        name: vars(_CHECKS[base]).get(name) or passed_on(name)
        for name in dir(cls)
        if not name.startswith("_") and inspect.isroutine(getattr(cls, name)) and offers(cls, name)
    }
    bases = _Nesting if base is Search else _StandIn, base
    return type(cls.__name__, bases, {"_fused": _Moves._fused, "counts": True, **methods})
