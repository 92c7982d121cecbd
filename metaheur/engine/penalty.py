"""The one place that knows of `violation`: it shows every search a problem without constraints.

Searches get stand-ins for the problem and its parts. These add a weighted violation to each value
and each delta, and offer the feasible solutions that a walk passes through.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, ClassVar, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from metaheur.compiled.marking import jit
from metaheur.compiled.shapes import declared
from metaheur.engine.audit import improved
from metaheur.engine.descent import Descent
from metaheur.engine.run import Run
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction, Items
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, offers
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.search import Search

T = TypeVar("T")

# The cells of the penalty's memory.
FACTOR, UNIT, CHANGES, BREACHES, SAMPLES, IDLE, STEPS, CEILING, OUTSIDE = range(9)

# Good solutions lie on the edge of feasibility, and a heavy weight walls them off from each other.
# So a long walk is feasible for about one step in a thousand. A short one rises faster.
_RISE, _FALL = 0.0002, 1 / 1.2
_SAMPLED = 200  # Moves that set the weight's unit: what a unit of violation typically trades for.
_STUCK = 200  # Moves priced that count as one step, so that a walk at a standstill adapts too.
_RANGE = 2.0**20
_REPAIRS = 8


def relax(problem: Problem[Any], algorithm: Algorithm, run: Run) -> tuple[Problem[Any], Algorithm]:
    """What to run in place of these: themselves, if the problem has no `violation`."""
    if not offers(problem, "violation"):
        return problem, algorithm
    return Relaxed(problem, run), _relaxed(algorithm, [], outermost=True)


def _relaxed(value: Any, moves: list[Neighbourhood], *, outermost: bool) -> Any:
    if isinstance(value, Neighbourhood):
        moves.append(Penalised(value))
        return moves[-1]
    if isinstance(value, Construction):
        return Unaware(value)
    if type(value) in (list, tuple):
        return type(value)(_relaxed(item, moves, outermost=outermost) for item in value)
    if not isinstance(value, Part) or isinstance(value, Bound):
        return value
    changed: Any = copy.copy(value)
    before = len(moves)
    inner = outermost and not isinstance(value, Search)
    fields = declared(changed.__class__) or {}
    for name in dict.fromkeys([*fields, *getattr(value, "__dict__", ())]):
        object.__setattr__(changed, name, _relaxed(getattr(value, name), moves, outermost=inner))
    if isinstance(value, Search) and outermost and moves[before:]:
        distinct = {id(each.inner): each for each in moves[before:]}  # type: ignore[attr-defined]
        return Repairing(changed, Descent(list(distinct.values())))
    return changed


class _Forwarding:
    forwards: ClassVar[str] = "inner"

    def __getattr__(self, name: str) -> Any:
        if name == "inner" or name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.inner, name)


@jit
class Relaxed(_Forwarding, Problem[Any]):
    """The weight grows with each infeasible step of a walk, and falls with each feasible one."""

    def __init__(self, inner: Problem[Any], run: Run) -> None:
        self.inner, self.run = inner, run
        self.maximise = inner.maximise  # type: ignore[misc]
        self.memory = np.zeros(OUTSIDE + 1)
        self.forget()

    def forget(self) -> None:
        """Each construction starts afresh, so that iterations stay independent."""
        self.memory[:] = 0.0
        self.memory[FACTOR], self.memory[CEILING] = 1.0, 64.0

    def objective(self, solution: Any) -> float:
        return self._penalised(float(self.inner.objective(solution)), solution)

    def cached_objective(self, solution: Any) -> float:
        return self._penalised(float(self.inner.cached_objective(solution)), solution)

    def _penalised(self, objective: float, solution: Any) -> float:
        violation, memory = self.visit(solution), self.memory
        if violation and not memory[UNIT]:
            memory[UNIT] = (abs(objective) or 1.0) / violation / 16
        return objective + sense(self) * float(memory[FACTOR] * memory[UNIT]) * violation

    def visit(self, solution: Any) -> float:
        """Adapt the weight to a solution that a walk has come to; return its violation."""
        violation = float(self.inner.violation(solution))
        if not violation or not self.run.solved:
            self.run.offer(solution)
        self.memory[OUTSIDE] = violation
        self._step()
        return violation

    def _step(self) -> None:
        memory = self.memory
        memory[STEPS] += 1.0
        self.press(1 + max(_RISE, 1 / (memory[STEPS] + 50)) if memory[OUTSIDE] else _FALL)
        if memory[FACTOR] >= memory[CEILING] and memory[STEPS] > 1 / _RISE:
            # No weight will free a walk from a local minimum of the violation, but a light one may.
            memory[FACTOR], memory[CEILING] = 1 / 8, min(2 * memory[CEILING], _RANGE)

    def press(self, factor: float) -> None:
        self.memory[FACTOR] = min(max(self.memory[FACTOR] * factor, 1 / _RANGE), _RANGE)

    def price(self, change: float, breach: float) -> float:
        """What a move costs that changes the objective and the violation by so much."""
        memory = self.memory
        memory[IDLE] += 1.0
        if memory[IDLE] > _STUCK:
            memory[IDLE] = 0.0
            self._step()
        if not breach:
            return change
        if memory[SAMPLES] < _SAMPLED and abs(change) < math.inf:
            memory[SAMPLES] += 1.0
            memory[CHANGES] += abs(change)
            memory[BREACHES] += abs(breach)
            memory[UNIT] = memory[CHANGES] / memory[BREACHES] or memory[UNIT] or 1.0
        return change + sense(self) * float(memory[FACTOR] * memory[UNIT]) * breach

    def feasible(self, solution: Any) -> bool:
        return True

    def violation(self, solution: Any) -> float:
        return self.inner.violation(solution)

    def copy(self, solution: Any) -> Any:
        return self.inner.copy(solution)

    def distance_between(self, one: Any, other: Any) -> float:
        return self.inner.distance_between(one, other)

    def towards(self, guide: Any) -> Neighbourhood:
        return Penalised(self.inner.towards(guide))


@jit
@attrs.frozen(slots=False)
class Penalised(_Forwarding, Neighbourhood):
    """It offers no hand-written tier, as those know nothing of the penalty."""

    inner: Neighbourhood

    def moves(self, problem: Relaxed, solution: Any) -> Iterator[Any]:
        for move in self.inner.moves(problem.inner, solution):  # noqa: UP028 - it is compiled
            yield move

    def sample(self, problem: Relaxed, solution: Any, rng: np.random.Generator) -> Any:
        return self.inner.sample(problem.inner, solution, rng)

    def delta(self, problem: Relaxed, solution: Any, move: Any) -> float:
        change = float(self.inner.delta(problem.inner, solution, move))
        if math.isinf(change):
            return change
        return problem.price(change, float(self.violation_delta(problem, solution, move)))

    def violation_delta(self, problem: Relaxed, solution: Any, move: Any) -> float:
        return self.inner.violation_delta(problem.inner, solution, move)

    def apply(self, problem: Relaxed, solution: Any, move: Any) -> None:
        self.inner.apply(problem.inner, solution, move)
        problem.visit(solution)

    def touches(self, problem: Relaxed, solution: Any, move: Any) -> Iterable[Hashable]:
        return self.inner.touches(problem.inner, solution, move)


@jit
@attrs.frozen(slots=False)
class Unaware(_Forwarding, Construction):
    """A construction, which still sees the problem itself."""

    inner: Construction

    def start(self, problem: Relaxed, rng: np.random.Generator) -> Any:
        problem.forget()
        return self.inner.start(problem.inner, rng)

    def candidates(self, problem: Relaxed, partial: Any) -> tuple[Items, ArrayLike]:
        return self.inner.candidates(problem.inner, partial)

    def add(self, problem: Relaxed, partial: Any, element: Any) -> None:
        self.inner.add(problem.inner, partial, element)

    def finish(self, problem: Relaxed, partial: Any) -> Any:
        return self.inner.finish(problem.inner, partial)

    def reopen(self, problem: Relaxed, solution: Any) -> Any:
        return self.inner.reopen(problem.inner, solution)

    def placed(self, problem: Relaxed, partial: Any) -> Items:
        return self.inner.placed(problem.inner, partial)

    def remove(self, problem: Relaxed, partial: Any, elements: Items) -> None:
        self.inner.remove(problem.inner, partial, elements)

    def related(self, problem: Relaxed, partial: Any, rng: np.random.Generator) -> Items:
        return self.inner.related(problem.inner, partial, rng)


@jit
@attrs.frozen(slots=False)
class Repairing(Search):
    """A search that ends infeasible is followed by descents under ever heavier weights."""

    search: Search
    descent: Descent

    counts = True

    def improve(self, problem: Relaxed, solution: Any, run: Run) -> Any:
        solution = improved(self.search.improve(problem, solution, run), solution, self.search)
        factor = problem.memory[FACTOR]
        for _ in range(_REPAIRS):
            if not problem.violation(solution):
                break
            problem.press(3.0)
            solution = self.descent.improve(problem, solution, run)
        problem.memory[FACTOR] = factor
        return solution
