"""Running cases, under the laws that hold for every part, and keeping count of them."""

from __future__ import annotations

import math
import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from metaheur.errors import ConfigError
from metaheur.interfaces.part import Part, walk
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.instances import expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Abandoned, Script, Trial
from metaheur.testing.cases.values import snapshot
from metaheur.testing.violation import LawViolation

Laws = Callable[[Trial], None]

_SHRINK_SECONDS = 20.0
_HUGE = 50_000  # A case on an instance of more numbers counts as many large ones.


class Unfit(ConfigError):
    """A check cannot run, for want of instances, of a parameter, or of what the part needs."""


class Attempts:
    """The cases of one check. Once one fails, only the same law counts, and only for a while.

    Attributes:
        laws: Those of the present pass.
        large_left: How many more cases on large instances this pass may try.
        refusal: Why the last case that could not be tried could not.
    """

    def __init__(self, laws: Laws, parts: Sequence[Part], waived: Mapping[str, str]) -> None:
        self.laws, self._parts, self._waived = laws, parts, waived
        self.large_left = math.inf
        self.count = 0
        self.failure: LawViolation | None = None
        self.refusal: ConfigError | None = None
        self._report = Report()
        self._tests: Counter[str] = Counter()
        self._failed: dict[object, LawViolation] = {}
        self._deadline = math.inf

    def report(self) -> Report:
        report = self._report
        report.update({law: n for law, n in self._tests.items() if law not in self._waived})
        report.waived = {law: why for law, why in self._waived.items() if law in self._tests}
        report.skipped = {law: why for law, why in report.skipped.items() if law not in self._tests}
        return report

    def attempt(self, problem: Any, script: Script) -> None:
        if self.large_left <= 0 and not self.failure:
            return
        before = snapshot(problem, "problem")
        case = script, tuple(before.items())
        if time.monotonic() < self._deadline:
            found = self._violation(Trial(problem, script, waived=self._waived), before)
            if found and found.law == (self.failure or found).law:
                self._deadline = min(self._deadline, time.monotonic() + _SHRINK_SECONDS)
                self.failure = self._failed[case] = found
        if case in self._failed:
            raise self._failed[case]

    def _violation(self, trial: Trial, before: dict[str, Any]) -> LawViolation | None:
        if trial.problem is not None:
            expect(trial.problem, Problem)
            try:
                for part in walk(self._parts):
                    part.check_needs(trial.problem)
            except ConfigError as error:
                self.refusal = Unfit(error)
                return None
        private = trial.problem is None
        states = [snapshot(part, "self", private=private) for part in self._parts]
        try:
            found = self._broken(trial)
        except Abandoned as reason:
            self.refusal = Unfit(reason)
            self._report.notes[f"cases given up, as {reason}"] += 1
            return None
        # A changed problem or part is the cause of whatever else went wrong.
        trial.move = None
        trial.tally.update(["no-error", "stateless", *["problem-unchanged"] * (not private)])
        for part, state in zip(self._parts[::-1], states[::-1], strict=True):
            path = _changed(state, snapshot(part, "self", private=private))
            if path and "stateless" not in self._waived:
                found = trial.violation("stateless", part, f"{path} was changed")
        path = _changed(before, snapshot(trial.problem, "problem"))
        if path and "problem-unchanged" not in self._waived:
            found = trial.violation("problem-unchanged", self._parts[0], f"{path} was changed")
            found.part = " or ".join(type(part).__name__ for part in self._parts)
        self._count(trial)
        return found

    def _broken(self, trial: Trial) -> LawViolation | None:
        try:
            with warnings.catch_warnings():
                wrapping = "overflow encountered in scalar"
                action: Any = "ignore" if "overflow" in self._waived else "error"
                warnings.filterwarnings(action, wrapping, RuntimeWarning)
                trial.tally["overflow"] += 1
                self.laws(trial)
            if not self.count or self.failure:
                trial.survives_pickling(self._parts[0])
        except LawViolation as violation:
            found = violation
        except Abandoned:
            raise
        except Exception as error:
            found = trial.crash(error, self._parts[0])
        else:
            return None
        if found.law not in self._waived:
            return found
        trial.tally[found.law] += 1
        trial.notes[f"cases cut short by the waived law {found.law!r}"] += 1
        return None

    def _count(self, trial: Trial) -> None:
        report, tests = self._report, +trial.tally
        self.count += 1
        self._tests += tests
        report.cases.update(tests.keys())
        report.moves += trial.moves
        report.notes += trial.notes
        report.skipped = trial.skipped | report.skipped
        if trial.problem is not None:
            report.largest = max(report.largest, trial.size)
            self.large_left -= 25 if trial.size > _HUGE else trial.large


def _changed(before: dict[str, Any], after: dict[str, Any]) -> str | None:
    """The first path that differs. New ones are caches being filled."""
    return next((path for path in before if before[path] != after.get(path)), None)
