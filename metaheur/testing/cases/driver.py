"""One check: small instances, then large ones, then machine code against plain Python."""

from __future__ import annotations

import difflib
import functools
import inspect
import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict

from hypothesis import strategies as st

from metaheur.compiled.bridge import enabled
from metaheur.compiled.shapes import Mirror, is_marked
from metaheur.config import registry
from metaheur.errors import ConfigError, suggest
from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem
from metaheur.showing import progress_bar
from metaheur.testing.cases.attempts import Attempts, Laws
from metaheur.testing.cases.drawing import largest, search, search_largest
from metaheur.testing.cases.instances import Problems, Source, sources
from metaheur.testing.cases.modes import compiling
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import attributes, overrides, size
from metaheur.testing.violation import LAWS, LawViolation

WAIVERS = logging.getLogger("metaheur.waivers")

_COMPILED_CASES = 12
_SMALL = 400  # The numbers that an instance may hold, and still get all its cases.


class Options(TypedDict, total=False):
    """The keyword arguments of every check.

    Attributes:
        examples: How many cases to try; 100 by default. A large instance gets fewer.
        seed: Chooses the cases; 0 by default.
        replay: From a failure's message: try that case alone.
        waive: Laws not to hold the part to, each with a reason, which is printed.
        compiled: False spares the compiling of a marked part, and so the law `compiled`.
    """

    examples: int
    seed: int
    replay: str | None
    waive: Mapping[str, str]
    compiled: bool


class _Pass(NamedTuple):
    """Some cases from one source. Its `name` starts the `replay` of a failure among them."""

    name: str
    title: str
    laws: Laws
    source: Source
    run: Callable[[], LawViolation | None]


def explore(
    laws: Laws,
    parts: Sequence[Part],
    problems: Problems | None,
    machine: Laws | None = None,
    *,
    examples: int = 100,
    seed: int = 0,
    replay: str | None = None,
    waive: Mapping[str, str] | None = None,
    compiled: bool = True,
) -> Report:
    """Try `laws` on many cases, and then `machine` on a few, if a part is marked.

    The first of `parts` is the one under test.
    """
    __tracebackhide__ = True
    if examples < 1:
        raise ConfigError(f"examples must be at least 1, not {examples}")
    check_waivers(waive or {})
    _warn_of_near_misses(parts[0])
    given, attempts = sources(problems), Attempts(laws, parts, waive or {})
    share = max(examples // len(given), min(examples, 10))
    passes = list(_passes(attempts, "", laws, given, share, seed))
    if machine and compiled and enabled():
        few = min(share, max(2, _COMPILED_CASES // len(given)))
        alike = machine if replay else _on_one_shape(machine, given[-1], seed + len(given) - 1)
        passes += _passes(attempts, "c", alike, given, few, seed)
    if replay:
        name, _, blob = replay.partition(":")
        passes = [one for one in passes if blob and one.name == name][:1]
        passes = [
            one._replace(run=functools.partial(search, attempts, one.source, 1, 0, blob))
            for one in passes
        ]
    done = 0
    left_out: Counter[str] = Counter()

    def state() -> tuple[float, str]:
        title = "shrinking a failure" if attempts.failure else passes[done].title
        return done / len(passes), f"{type(parts[0]).__name__}: {title}, case {attempts.count:,}"

    with compiling(False), progress_bar(state if passes else lambda: (None, "")):
        for done, one in enumerate(passes):  # noqa: B007 - the bar reads it
            single = not isinstance(one.source, st.SearchStrategy)
            attempts.laws, before = one.laws, attempts.count
            attempts.large_left = max(2, examples // 25) if single else math.inf
            if failure := one.run():
                failure.replay = replay or (failure.replay and f"{one.name}:{failure.replay}")
                raise failure.with_traceback(None)
            if single and attempts.count == before:
                left_out[f"instances left out ({attempts.refusal})"] += 1
    if not attempts.count:
        raise attempts.refusal or ConfigError(f"{replay!r} is no case of this check")
    report = attempts.report()
    report.notes += left_out
    if machine and not (compiled and enabled()):
        report.skipped["compiled"] = "compiling is switched off"
    for law, reason in report.waived.items():
        WAIVERS.warning("%s is not held to the law %r: %s", type(parts[0]).__name__, law, reason)
    return report


def check_waivers(waive: Mapping[str, str]) -> None:
    if not isinstance(waive, Mapping):
        raise ConfigError(f"waive must map the name of a law to a reason, not {waive!r:.60}")
    for law, reason in waive.items():
        if law not in LAWS:
            raise ConfigError(f"there is no law {law!r} to waive; {suggest(str(law), LAWS)}")
        if not isinstance(reason, str) or not reason.strip():
            raise ConfigError(f"waiving the law {law!r} needs a reason")


def if_marked(machine: Laws, *parts: object) -> Laws | None:
    """`machine`, if all these parts are marked."""
    return machine if all(map(is_marked, parts)) else None


def _passes(
    attempts: Attempts, prefix: str, laws: Laws, given: list[Source], examples: int, seed: int
) -> Iterator[_Pass]:
    for index, source in enumerate(given):
        name, title = f"{prefix}{index}", "compiled against plain" if prefix else ""
        count = examples
        if isinstance(source, Problem):  # A case costs about as much as its instance is large.
            count = min(examples, max(2, examples * _SMALL // max(1, size(source))))
        run = functools.partial(search, attempts, source, count, seed + index)
        yield _Pass(name, title or "trying", laws, source, run)
        if isinstance(source, st.SearchStrategy):
            run = functools.partial(search_largest, attempts, source, seed + index)
            yield _Pass(name, title or "the largest instances", laws, source, run)


def _on_one_shape(machine: Laws, source: Source, seed: int) -> Laws:
    """Each combination of types compiles anew, so only those of the largest instance are tried."""

    def laws(trial: Trial) -> None:
        model = largest(source, seed)[0][0] if isinstance(source, st.SearchStrategy) else source
        names = attributes(model).keys() & attributes(trial.problem).keys()  # Some may be lazy.
        if Mirror(trial.problem, names, 0).shape == Mirror(model, names, 0).shape:
            machine(trial)

    return laws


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
