"""Hypothesis draws the cases, and shrinks the first that fails."""

from __future__ import annotations

import difflib
import inspect
import logging
import re
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypedDict

import hypothesis
from hypothesis import Phase
from hypothesis import strategies as st
from hypothesis.errors import DidNotReproduce, InvalidArgument

from metaheur.config import registry
from metaheur.config.naming import find_class
from metaheur.errors import ConfigError
from metaheur.interfaces.part import Part, offers, walk
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.modes import compiling
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Abandoned, Script, Trial
from metaheur.testing.cases.values import overrides, size, snapshot
from metaheur.testing.violation import LawViolation

Problems: TypeAlias = (
    st.SearchStrategy[Any] | Iterable[Problem[Any]] | Problem[Any] | type[Problem[Any]] | str
)

_SHRINK_SECONDS = 20.0
_SCRIPTS = st.builds(
    Script,
    st.sampled_from(["first", "random", "best", "worst", "last", "random", "random"]),
    st.integers(0, 2**32),
    st.lists(st.integers(0, 9999), max_size=8).map(tuple),
)


class Unfit(ConfigError):
    """A check cannot run, for want of instances, of a parameter, or of what the part needs."""


class Options(TypedDict, total=False):
    """The keyword arguments of every check.

    Attributes:
        examples: How many cases to try; 100 by default.
        seed: Chooses the cases; 0 by default.
        replay: From a failure's message: try that case alone.
    """

    examples: int
    seed: int
    replay: str | None


def expect(value: object, base: type) -> None:
    if not isinstance(value, base):
        hint = f"; write {value.__name__}()" if isinstance(value, type) else ""
        raise ConfigError(f"expected an instance of {base.__name__}, not {value!r:.80}{hint}")


def explore(
    laws: Callable[[Trial], None],
    parts: Sequence[Part],
    problems: Problems | None,
    *,
    examples: int = 100,
    seed: int = 0,
    replay: str | None = None,
) -> Report:
    """Try `laws` on many cases. The first of `parts` is the one under test."""
    __tracebackhide__ = True
    if examples < 1:
        raise ConfigError(f"examples must be at least 1, not {examples}")
    _warn_of_near_misses(parts[0])
    sources, cases = _sources(problems), _Cases(laws, parts)
    share = max(examples // len(sources), min(examples, 10))
    only, _, blob = (replay or "").partition(":")
    for index, source in enumerate(sources):
        if not replay or (blob and only == str(index)):
            with compiling(False):
                failure = _search(cases, source, share, seed + index, blob)
            if failure:
                failure.replay = replay or (failure.replay and f"{index}:{failure.replay}")
                raise failure.with_traceback(None)
    if not cases.tally:
        raise cases.refusal or ConfigError(f"{replay!r} is no case of this check")
    return cases.tally


def _warn_of_near_misses(part: Part) -> None:
    """A misspelt tier is never called, and so breaks no law."""
    cls = type(part)
    base = registry.BASES.get(registry.kind_of(cls) or "", Part)
    unused = [name for name in dir(base) if name[0] != "_" and not overrides(part, base, name)]
    for name in sorted(set(dir(cls)) - set(dir(base))):
        near = difflib.get_close_matches(name, unused, 1, 0.8)
        if near and name[0] != "_" and inspect.isfunction(getattr(cls, name)):
            message = f"{cls.__name__}.{name} is no method of the interface; is it {near[0]}?"
            logging.getLogger("metaheur").warning(message)


def _sources(problems: Problems | None) -> list[st.SearchStrategy[Any]]:
    """A list becomes a strategy for each instance, the smallest first, so that none is missed."""
    if problems is None or isinstance(problems, st.SearchStrategy):
        return [st.none() if problems is None else problems]
    if isinstance(problems, str | type):
        cls = find_class("problems", problems) if isinstance(problems, str) else problems
        if not offers(cls, "small_instances"):
            raise ConfigError(f"{cls.__name__} has no small_instances method; give an instance")
        return [cls.small_instances()]
    listed = [problems] if isinstance(problems, Problem) else list(problems)
    if not listed:
        raise ConfigError("there are no instances to check on")
    for problem in listed:
        expect(problem, Problem)
    return [st.just(problem) for problem in sorted(listed, key=size)]


def _search(
    cases: _Cases, source: st.SearchStrategy[Any], examples: int, seed: int, blob: str
) -> LawViolation | None:
    """The smallest failure, with Hypothesis's own token for it as its `replay`."""

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases={Phase.generate} | ({Phase.shrink} & set(hypothesis.settings().phases)),
        print_blob=True,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet if blob else hypothesis.Verbosity.normal,
    )
    @hypothesis.given(source, _SCRIPTS)
    def test(problem: Any, script: Script) -> None:
        cases.attempt(problem, script)

    try:
        if blob:
            hypothesis.reproduce_failure(hypothesis.__version__, blob.encode())(test)()
        else:
            test()
    except Exception as error:
        if cases.failure is None:
            if blob and isinstance(error, DidNotReproduce | InvalidArgument):
                return None
            raise
        # A part that keeps state may not fail twice alike, which Hypothesis calls flaky.
        failure = error if isinstance(error, LawViolation) else cases.failure
        notes = "".join(vars(error).pop("__notes__", ()))
        vars(failure).pop("__notes__", None)
        token = re.search(r"reproduce_failure\('[^']*', b'([^']*)'\)", notes)
        failure.replay = token[1] if token else None
        return failure
    return None


class _Cases:
    """Runs cases. Once one fails, only the same law counts, and only for a while."""

    def __init__(self, laws: Callable[[Trial], None], parts: Sequence[Part]) -> None:
        self._laws, self._parts = laws, parts
        self.tally = Report()
        self.failure: LawViolation | None = None
        self.refusal: ConfigError | None = None
        self._failed: dict[object, LawViolation] = {}
        self._deadline = float("inf")

    def attempt(self, problem: Any, script: Script) -> None:
        before = snapshot(problem, "problem")
        case = script, tuple(before.items())
        if time.monotonic() < self._deadline:
            found = self._violation(trial := Trial(problem, script), before)
            self.tally.update({k: self.tally.get(k, 0) + v for k, v in (+trial.tally).items()})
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
        first, found = not self.tally, None
        states = [snapshot(part, "self", private=trial.problem is None) for part in self._parts]
        try:
            self._laws(trial)
            if first or self.failure:
                trial.survives_pickling(self._parts[0])
        except Abandoned as reason:
            self.refusal = Unfit(reason)
            trial.tally.clear()
            return None
        except LawViolation as violation:
            found = violation
        except Exception as error:
            found = trial.crash(error, self._parts[0])
        # A changed problem or part is the cause of whatever else went wrong.
        trial.move = None
        if trial.problem is not None:
            trial.tally["problem-unchanged"] += 1
            if path := _changed(before, snapshot(trial.problem, "problem")):
                suspects = " or ".join(type(part).__name__ for part in self._parts)
                return trial.violation("problem-unchanged", suspects, f"{path} was changed")
        trial.tally["stateless"] += 1
        for part, state in zip(self._parts, states, strict=True):
            if path := _changed(state, snapshot(part, "self", private=trial.problem is None)):
                return trial.violation("stateless", type(part).__name__, f"{path} was changed")
        return found


def _changed(before: dict[str, Any], after: dict[str, Any]) -> str | None:
    """The first path that differs. New ones are caches being filled."""
    return next((path for path in before if before[path] != after.get(path)), None)
