"""Whether `tabu` honours its tenure.

A walk in Python is followed step by step. One in a kernel shows only its best point. So a walk also
starts in a local optimum, which one without memory falls back into, and must get as far from there
as the unluckiest walk that keeps the rule. Tabu searches read the rule in several ways, and any one
of those will do.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from metaheur.engine.run import Run
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import key, overrides
from metaheur.testing.cases.watching import Watcher, state
from metaheur.testing.violation import show

Walk = Callable[[Any, int, int], tuple[Any, float]]
"""The tier on a copy of a solution, with so many steps and one tenure: the end, and its cost."""

MOST_MOVES = 300
_STEPS = 12
_KICKS = (0, 4, 8, 12, 16, 20)
_TENURES = (2, 3, 4, 6)
_MOST_PRICED = 40_000
_NO_TRAP = "no local optimum was met that a short walk escapes; give larger instances"


class _Reading(NamedTuple):
    """One way to keep a tabu list.

    Attributes:
        marks: What is remembered of a move: what it `touches`, the `move`, or its `entries`.
        strict: Whether one remembered mark makes a move tabu, or only all of them.
        aspires: Whether a tabu move may be made for a new best.
        shorter: By how much the tenure falls short, as the step of the move itself counts.
    """

    marks: str
    strict: bool
    aspires: bool
    shorter: int


class _Point:
    """A solution on some walk. Walks that begin alike share their points."""

    def __init__(self, solution: Any, cost: float) -> None:
        self.solution, self.cost = solution, cost
        self.options: list[tuple[float, Any]] | None = None
        self.next: dict[int, _Point] = {}


_Step = tuple[_Point, Any, float]
"""A point, the move made from it, and the cost that it leads to."""


def check_tenure(trial: Trial, neighbourhood: Neighbourhood, solution: Any, walk: Walk) -> None:
    trial.skip(_NO_TRAP, "tenure")
    walks = _Walks(trial, neighbourhood)
    # Where a walk can be followed, an escape adds little.
    if not _check_steps(trial, neighbourhood, solution, walks) or len(trial.script.walk) % 4 == 0:
        _check_escapes(trial, neighbourhood, solution, walk, walks)


def _check_steps(trial: Trial, neighbourhood: Neighbourhood, solution: Any, walks: _Walks) -> bool:
    """Whether the walk could be followed."""
    tenure = _TENURES[sum(trial.script.walk) % len(_TENURES)]
    watcher, start = Watcher(neighbourhood.tabu, solution), _Point(solution, 0.0)
    run = Run(trial.problem, watcher, seed=trial.script.seed)
    neighbourhood.tabu(trial.problem, trial.problem.copy(solution), _STEPS, (tenure, tenure), run)
    paths = [walks.follow(start, trace) for trace in watcher.traces.values()]
    paths = [path for path in paths if len(path) >= _STEPS - 2]
    if not paths:
        return False
    # Another variable may shadow the walk, so one that keeps the rule is enough.
    kept = any(walks.keeps(path, one, tenure) for path in paths for one in walks.readings(start))
    kept = kept or not (walks.knows_the_marks(start) or _circles(paths[0], tenure))
    cause = f"with the tenure {tenure}, it makes tabu moves for no new best, though others are free"
    trial.require(kept, "tenure", neighbourhood, cause, moves=[move for _, move, _ in paths[0]])
    return True


def _circles(path: list[_Step], tenure: int) -> bool:
    """Whether it soon makes the same move from the same point again, which no memory allows."""
    made = [(state(point.solution), key(move)) for point, move, _ in path]
    return any(one in made[at + 1 : at + tenure] for at, one in enumerate(made))


def _check_escapes(
    trial: Trial, neighbourhood: Neighbourhood, solution: Any, walk: Walk, walks: _Walks
) -> None:
    slack = trial.rounding.slack
    found = [trap for kicks in _KICKS if (trap := walks.trap(solution, kicks))]
    values = [trial.sense * trial.objective(trap.solution) for trap in found]
    # The best of them may be the optimum, from which no walk gets anywhere.
    traps = {v: trap for v, trap in zip(values, found, strict=True) if v > min(values) + slack}
    readings = walks.readings(found[0]) if traps else []
    for trap, tenure in itertools.product(list(traps.values())[:3], _TENURES):
        trial.note("trapped in", show(trap.solution))
        cost = walk(trap.solution, _STEPS, tenure)[1]
        readings = [one for one in readings if walks.can_end_at(trap, cost, one, tenure)]
        if readings:
            trial.tally["tenure"] += cost < -slack
            trial.trail.pop()
            continue
        if not walks.knows_the_marks(trap):
            # Its memory may be of a kind of its own. It still must have one.
            ends = [walk(trap.solution, 5 * _STEPS, other)[1] for other in range(1, 13)]
            if any(not trial.rounding.same(end, cost) for end in ends):
                return
        cause = (
            f"with the tenure {tenure}, a walk that makes the best move and leaves alone what it "
            f"touches gains more than this, at a patience of {_STEPS} steps"
        )
        trial.require(False, "tenure", neighbourhood, cause, gain=abs(cost))
        return


class _Walks:
    """Tabu walks by the plain methods."""

    def __init__(self, trial: Trial, neighbourhood: Neighbourhood) -> None:
        self._trial, self._part, self._slack = trial, neighbourhood, trial.rounding.slack
        self._work = 0

    def trap(self, solution: Any, kicks: int) -> _Point | None:
        """A local optimum, reached from some random moves away."""
        point, rng = _Point(solution, 0.0), self._trial.rng
        for turn in range(200):
            options = self._options(point)
            gains = sum(cost < -self._slack for cost, _ in options)
            if not options or self._work > _MOST_PRICED:
                break
            if turn >= kicks and not gains:
                trap = _Point(point.solution, 0.0)
                trap.options = options
                return trap
            point = self._after(point, int(rng.integers(len(options) if turn < kicks else gains)))
        return None

    def follow(self, point: _Point, trace: list[Hashable]) -> list[_Step]:
        """The steps of a walk through these states, as far as each is sure; the first is a best."""
        path: list[_Step] = []
        for wanted in trace[1 : 2 * _STEPS]:
            options = self._options(point)
            level = (i for i, (cost, _) in enumerate(options) if abs(cost) <= self._slack)
            if any(state(self._after(point, i).solution) == state(point.solution) for i in level):
                break  # A move that changes nothing is a step that does not show.
            found: list[int] = []
            for index, (cost, _) in enumerate(options):
                if (found or not path) and cost > options[[*found, 0][0]][0] + self._slack:
                    break
                found += [index] * (state(self._after(point, index).solution) == wanted)
            if len(found) != 1:
                break
            path.append((point, options[found[0]][1], (after := self._after(point, found[0])).cost))
            point = after
        return path

    def keeps(self, path: list[_Step], reading: _Reading, tenure: int) -> bool:
        until: dict[Hashable, int] = {}
        best = 0.0
        for step, (point, move, cost) in enumerate(path, 1):
            held = functools.partial(self._held, point, reading, until, step)
            record = reading.aspires and cost < best - self._slack
            if all(held(other) for _, other in self._options(point)):
                break  # It may wait for some steps, which does not show.
            if held(move) and not record:
                return False
            until |= dict.fromkeys(
                self._marks(point, move, reading), step + tenure - reading.shorter
            )
            best = min(best, cost)
        return True

    def _held(
        self, point: _Point, reading: _Reading, until: dict[Hashable, int], step: int, move: Any
    ) -> bool:
        held = [until.get(mark, 0) >= step for mark in self._marks(point, move, reading)]
        return any(held) if reading.strict else all(held)

    def knows_the_marks(self, point: _Point) -> bool:
        own = overrides(self._part, Neighbourhood, "touches")
        return own or not isinstance(key(self._options(point)[0][1]), tuple)

    def readings(self, point: _Point) -> list[_Reading]:
        paired = isinstance(key(self._options(point)[0][1]), tuple)
        marks = ["touches", "move", *["entries"] * paired]
        both = True, False
        return list(itertools.starmap(_Reading, itertools.product(marks, both, both, (0, 1))))

    def can_end_at(self, trap: _Point, cost: float, reading: _Reading, tenure: int) -> bool:
        """Whether some walk, however ties fall, finds nothing better than `cost`."""
        stack: list[tuple[_Point, dict[Hashable, int], int, int, float]] = [(trap, {}, 1, 0, 0.0)]
        while stack:
            point, until, step, idle, best = stack.pop()
            if idle >= _STEPS - 1 or self._work > _MOST_PRICED:
                return True
            least = math.inf
            for index, (delta, move) in enumerate(self._options(point)):
                if delta > least + self._slack:
                    break
                self._work += 1
                after = point.cost + delta
                record = after < best - self._slack
                held = self._held(point, reading, until, step, move)
                if held and not (reading.aspires and record):
                    continue
                least = min(least, delta)
                if after >= cost - self._slack:
                    marks = self._marks(point, move, reading)
                    later = until | dict.fromkeys(marks, step + tenure - reading.shorter)
                    progress = (0, after) if record else (idle + 1, best)
                    stack.append((self._after(point, index), later, step + 1, *progress))
            if least == math.inf:  # All moves are tabu, and the walk may end.
                return True
        return False

    def _marks(self, point: _Point, move: Any, reading: _Reading) -> list[Any]:
        if reading.marks == "touches":
            return list(self._part.touches(self._trial.problem, point.solution, move))
        whole = key(move)
        return list(whole) if reading.marks == "entries" and isinstance(whole, tuple) else [whole]

    def _options(self, point: _Point) -> list[tuple[float, Any]]:
        """The feasible moves with their costs, the best first."""
        if point.options is None:
            problem, sense = self._trial.problem, self._trial.sense
            moves = list(self._part.moves(problem, point.solution))
            costs = [sense * float(self._part.delta(problem, point.solution, m)) for m in moves]
            self._work += len(moves)
            feasible = [pair for pair in zip(costs, moves, strict=True) if pair[0] < math.inf]
            point.options = sorted(feasible, key=lambda pair: pair[0])
        return point.options

    def _after(self, point: _Point, index: int) -> _Point:
        if index not in point.next:
            (cost, move), problem = self._options(point)[index], self._trial.problem
            self._part.apply(problem, moved := problem.copy(point.solution), move)
            point.next[index] = _Point(moved, point.cost + cost)
        return point.next[index]
