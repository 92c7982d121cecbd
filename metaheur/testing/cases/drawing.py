"""Hypothesis draws the cases, and shrinks the first that fails."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import Any

import hypothesis
from hypothesis import Phase
from hypothesis import strategies as st
from hypothesis.errors import DidNotReproduce, InvalidArgument

from metaheur.testing.cases.attempts import Attempts
from metaheur.testing.cases.instances import Source
from metaheur.testing.cases.trial import Script
from metaheur.testing.cases.values import size
from metaheur.testing.violation import LawViolation

Case = Callable[[Any, Script], None]

_CLIMB = 200  # Instances drawn, and not tried, in search of the largest.
_KEPT = 3
_SCRIPTS = st.builds(
    Script,
    st.sampled_from(["first", "random", "best", "worst", "last", "random", "random"]),
    st.integers(0, 2**32),
    st.lists(st.integers(0, 9999), max_size=8).map(tuple),
)


def search(
    attempts: Attempts, source: Source, examples: int, seed: int, blob: str = ""
) -> LawViolation | None:
    """The smallest failure, with Hypothesis's own token for it as its `replay`."""
    return _failure(attempts, _test(attempts.attempt, source, examples, seed, blob), blob)


def search_largest(
    attempts: Attempts, source: st.SearchStrategy[Any], seed: int
) -> LawViolation | None:
    """The same, starting from the largest instances that a strategy can be led to."""
    try:
        for problem, script in (cases := largest(source, seed)):
            attempts.attempt(problem, script)
    except LawViolation:
        largest.cache_clear()  # The part may have changed an instance.
    else:
        return None
    # Hypothesis shrinks only what it has drawn itself, so it takes the same way again.
    least, reached = size(cases[-1][0]), False

    def from_there(problem: Any, script: Script) -> None:
        nonlocal reached
        hypothesis.target(found := size(problem))
        if reached or found >= least:
            was, reached = reached, True
            attempts.attempt(problem, script)
            reached = was

    test = _test(from_there, source, _CLIMB, seed, "", Phase.target)
    return _failure(attempts, test, "") or attempts.failure


@functools.lru_cache(maxsize=4)
def largest(source: st.SearchStrategy[Any], seed: int) -> list[tuple[Any, Script]]:
    """A few cases of the greatest size, the largest first."""
    kept: list[tuple[int, Any, Script]] = []

    def keep(problem: Any, script: Script) -> None:
        hypothesis.target(found := size(problem))
        kept.append((found, problem, script))
        kept.sort(key=lambda case: (-case[0], -len(case[2].walk)))
        del kept[_KEPT:]

    _test(keep, source, _CLIMB, seed, "", Phase.target)()
    return [case[1:] for case in kept]


def _test(
    case: Case, source: Source, examples: int, seed: int, blob: str, *phases: Phase
) -> Callable[[], None]:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases={Phase.generate, *phases} | ({Phase.shrink} & set(hypothesis.settings().phases)),
        print_blob=True,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet if blob else hypothesis.Verbosity.normal,
    )
    @hypothesis.given(
        source if isinstance(source, st.SearchStrategy) else st.builds(lambda: source), _SCRIPTS
    )
    def test(problem: Any, script: Script) -> None:
        case(problem, script)

    if blob:
        return hypothesis.reproduce_failure(hypothesis.__version__, blob.encode())(test)
    return test


def _failure(attempts: Attempts, test: Callable[[], None], blob: str) -> LawViolation | None:
    try:
        test()
    except Exception as error:
        if attempts.failure is None:
            if blob and isinstance(error, DidNotReproduce | InvalidArgument):
                return None
            raise
        # A part that keeps state may not fail twice alike, which Hypothesis calls flaky.
        failure = error if isinstance(error, LawViolation) else attempts.failure
        notes = "".join(vars(error).pop("__notes__", ()))
        vars(failure).pop("__notes__", None)
        token = re.search(r"reproduce_failure\('[^']*', b'([^']*)'\)", notes)
        failure.replay = token[1] if token else None
        return failure
    return None
