"""One case under test: its instance, what has been done so far, and the laws common to all."""

from __future__ import annotations

import functools
import hashlib
import math
import pickle
from collections import Counter
from collections.abc import Collection, Hashable
from numbers import Real
from typing import Any, NamedTuple, NoReturn

import numpy as np

from metaheur.engine.run import Run
from metaheur.errors import first_line
from metaheur.interfaces.part import Part, offers, parameters
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import Progress, Termination
from metaheur.testing.cases.places import place_of, raised_at
from metaheur.testing.cases.rounding import Rounding
from metaheur.testing.cases.values import content, key, overrides, size, through_pickle
from metaheur.testing.violation import LawViolation, show

_LARGE = 2000
_TOO_LARGE_TO_ENCODE = 50_000


class Script(NamedTuple):
    """The choices of one case, which Hypothesis draws and shrinks."""

    picks: str = "first"
    seed: int = 0
    walk: tuple[int, ...] = ()


class View(NamedTuple):
    """What can be seen of a solution from outside."""

    objective: float
    valid: bool
    content: Hashable
    knows_its_value: bool = True
    violation: float = 0.0


class Abandoned(Exception):
    """A case cannot go on, through no fault of the part. The message says why."""


class Patience(Termination):
    """Ends a run once it has been asked so often: a limit that does not depend on the clock."""

    def __init__(self, questions: int) -> None:
        self.left = questions

    def done(self, progress: Progress) -> bool:
        self.left -= 1
        return self.left < 0


class Trial:
    """One case, as the laws see it.

    Attributes:
        trail: Labelled lines on what led to the present state, for a failure's message.
        move: The move under examination, if any.
        added: How many elements the last build took.
        tally: How often each law has been put to the test.
        moves: How many of those tests were of a single move.
        skipped: Laws that apply and could not be tested, and why.
        notes: Counts of what else the report should mention.
        soft: Whether the problem has a `violation`, so that searches may leave the feasible.
    """

    def __init__(
        self,
        problem: Any,
        script: Script,
        rounding: Rounding | None = None,
        waived: Collection[str] = (),
    ) -> None:
        self.problem, self.script, self.waived = problem, script, waived
        self.tally: Counter[str] = Counter()
        self.moves: Counter[str] = Counter()
        self.notes: Counter[str] = Counter()
        self.skipped: dict[str, str] = {}
        self.soft = problem is not None and offers(problem, "violation")
        self.sense = sense(problem) if problem is not None else 1.0
        self.rounding = rounding or Rounding(problem)
        self.trail: list[tuple[str, str]] = []
        self.move: Any = None
        self.added = 0
        self._contents: dict[bytes, Hashable] = {}

    @functools.cached_property
    def size(self) -> int:
        return size(self.problem)

    @functools.cached_property
    def large(self) -> bool:
        """Whether the instance is one for few and short cases. Many moves make it so too."""
        return self.size > _LARGE

    @functools.cached_property
    def breach_rounding(self) -> Rounding:
        """Violations have a unit of their own, which a huge objective says nothing about."""
        return self.rounding.afresh()

    @functools.cached_property
    def rng(self) -> np.random.Generator:
        return self.generator(0)

    def generator(self, stream: int = 1) -> np.random.Generator:
        """A new generator: the same one each time for the same `stream`."""
        return np.random.default_rng([self.script.seed, stream])

    def run(self, questions: int, stream: int = 0) -> Run:
        return Run(self.problem, Patience(questions), seed=self.script.seed + stream)

    def note(self, label: str, text: str) -> None:
        self.trail.append((label, text))

    def require(self, holds: object, law: str, part: object, cause: str, **shown: Any) -> None:
        self.tally[law] += 1
        if self.move is not None:
            self.moves[law] += 1
        if not holds and law not in self.waived:
            self.fail(law, part, cause, **shown)

    def skip(self, reason: str, *laws: str) -> None:
        """Say why `laws` may go untested. The report shows it for those that never met a case."""
        for law in laws:
            self.skipped.setdefault(law, reason)

    def fail(self, law: str, part: object, cause: str, **shown: Any) -> NoReturn:
        raise self.violation(law, part, cause, **shown)

    def violation(self, law: str, part: object, cause: str, **shown: Any) -> LawViolation:
        rows = [] if self.problem is None else [("instance", show(self.problem, 3000))]
        rows += self.trail
        rows += [] if self.move is None else [("move", show(self.move))]
        rows += [("fault", cause), *((label, show(value)) for label, value in shown.items())]
        violation = LawViolation(law, type(part).__name__, rows, self.problem)
        violation.place = place_of(part, law, cause)
        return violation

    def crash(self, error: Exception, suspect: object) -> LawViolation:
        """The violation for an exception, blaming the part whose method was running."""
        wrapped = isinstance(error, RuntimeWarning) and "overflow" in str(error)
        wrapped |= isinstance(error, OverflowError) and "out of bounds for" in str(error)
        owner, method, place = raised_at(error) or (None, "", "")
        cause = f"{method} raised " * bool(method) + first_line(error)
        blamed = owner if isinstance(owner, Part | Problem) else suspect
        violation = self.violation("overflow" if wrapped else "no-error", blamed, cause)
        violation.place, violation.__cause__ = place or violation.place, error
        return violation

    def objective(self, solution: Any) -> float:
        value: Any = self.problem.objective(solution)
        number = isinstance(value, Real) or hasattr(value, "__float__")
        sound = number and not math.isnan(value)
        self.require(sound, "objective", self.problem, "it is not a number", actual=value)
        if self.soft:
            cause = "with a violation, it must be finite for every solution"
            shown = {"solution": solution, "actual": value}
            self.require(math.isfinite(value), "objective", self.problem, cause, **shown)
        self.rounding.see(float(value))
        return float(value)

    def breach(self, solution: Any) -> float:
        """The problem's `violation` of a solution; 0 if it has no such method."""
        if not self.soft:
            return 0.0
        value: Any = self.problem.violation(solution)
        shown = {"solution": solution, "actual": value}
        sound = hasattr(value, "__float__") and 0 <= value < math.inf
        self.require(sound, "violation", self.problem, "it is no finite number from 0 up", **shown)
        if overrides(self.problem, Problem, "feasible"):
            feasible = bool(self.problem.feasible(solution))
            cause = f"feasible says {feasible}"
            self.require(feasible == (value == 0), "violation", self.problem, cause, **shown)
        self.breach_rounding.see(float(value))
        return float(value)

    def valid(self, solution: Any) -> bool:
        """Whether a search may stand on `solution`: any will do if there is a `violation`."""
        return solution is not None and (self.soft or bool(self.problem.feasible(solution)))

    def cached(self, solution: Any, part: object, after: str) -> float:
        """The objective of a solution that `part` has just made or changed."""
        objective = self.objective(solution)
        if overrides(self.problem, Problem, "cached_objective"):
            cached = self.problem.cached_objective(solution)
            agree = self.rounding.same(cached, objective, steps=100)
            cause = f"{after} left the solution's own value wrong"
            self.require(agree, "cached-objective", part, cause, expected=objective, actual=cached)
        return objective

    def view(self, solution: Any) -> View:
        if not self.valid(solution):
            return View(math.inf, False, None)
        objective = cached = self.objective(solution)
        if overrides(self.problem, Problem, "cached_objective"):
            cached = self.problem.cached_objective(solution)
        knows = self.rounding.same(cached, objective, steps=100)
        return View(objective, True, self._content(solution), knows, self.breach(solution))

    def _content(self, solution: Any) -> Hashable:
        """Encoding is dear and most solutions are seen again unchanged, so it is remembered."""
        if self.size > _TOO_LARGE_TO_ENCODE:
            return None
        try:
            state = hashlib.blake2b(pickle.dumps(solution)).digest()
        except Exception:
            return content(self.problem, solution)
        if state not in self._contents:
            self._contents[state] = content(self.problem, solution)
        return self._contents[state]

    def alike(self, before: View, solution: Any, law: str, part: object, cause: str) -> None:
        """Require that `solution` looks as `before` says."""
        now = self.view(solution)
        same = before[1:-1] == now[1:-1] and self.rounding.same(before.objective, now.objective)
        same = same and (not self.soft or self.breach_rounding.same(before[-1], now[-1]))
        shown = {"expected": before.objective, "actual": now.objective}
        shown = shown if now.valid and before.objective != now.objective else {}
        self.require(same, law, part, cause, solution=solution, **shown)

    def pickled(self, value: Any, part: object) -> Any:
        """`value` as a worker process would get it."""
        self.tally["pickles"] += 1
        try:
            return through_pickle(value)
        except Exception as error:
            self.fail("pickles", part, first_line(error))

    def survives_pickling(self, part: object) -> None:
        before, after = parameters(part), parameters(self.pickled(part, part))
        same = key(before) == key(after)
        self.require(same, "pickles", part, "its parameters change", expected=before, actual=after)
