from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Unpack

from metaheur.compiled.shapes import is_marked
from metaheur.errors import ConfigError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.driver import Options, explore
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.laws import probes
from metaheur.testing.laws.building import build
from metaheur.testing.laws.machine import compare
from metaheur.testing.laws.moves import step, survey
from metaheur.testing.laws.sampling import check_sample, check_touches
from metaheur.testing.laws.tiers import check_tiers

_ON_THE_WAY, _AT_THE_END = 12, 500
_STEPS_IF_LARGE = 3


def check_neighbourhood(
    neighbourhood: Neighbourhood | Sequence[Neighbourhood],
    construction: Construction,
    problems: Problems,
    **options: Unpack[Options],
) -> Report:
    """Check a neighbourhood's plain methods, and that each fast tier agrees with them.

    A case builds a solution, makes up to eight moves on it, and then recomputes the delta of
    every move (of a random 500, where there are more). Small instances come first, then the
    largest. A marked part is checked as plain Python, and then compiled and compared with that.

    Args:
        neighbourhood: The part. Several take turns on one solution, which shows whether each
            keeps up the caches that the others read.
        construction: Builds the solutions to start from.
        problems: A Hypothesis strategy or an instance; a problem's class or name, for its
            `small_instances`; or a list of any of these.
        **options: `examples`, the number of cases (100); `seed`, which chooses them (0);
            `replay`, from a failure's message, to try that case alone; `waive`, a dict from the
            name of a law to the reason for not holding to it; `compiled=False`, not to compile.

    Returns:
        How often each law was put to the test, and what was not tried. Print it to see all.

    Raises:
        LawViolation: An `AssertionError` that names the law, also where the part itself raised.
    """
    __tracebackhide__ = True
    parts = list(neighbourhood) if isinstance(neighbourhood, Sequence) else [neighbourhood]
    if not parts:
        raise ConfigError("there is no neighbourhood to check")
    for part in parts:
        expect(part, Neighbourhood)
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        solution = build(trial, construction)
        wander(trial, parts, solution)
        # One of several gets the full check, so that a case costs no more than with a single one.
        chosen = parts[sum(trial.script.walk) % len(parts)]
        for part in parts:
            if part is not chosen:
                survey(trial, part, solution, _ON_THE_WAY)
        check_everything(trial, chosen, solution)

    def machine(trial: Trial) -> None:
        solution, steps = build(trial, construction), 2 + len(trial.script.walk)
        for part in filter(is_marked, parts):
            compare(trial, part, probes.moving, trial.problem, part, solution, steps)

    marked = machine if any(map(is_marked, parts)) else None
    return explore(laws, [*parts, construction], problems, marked, **options)


def wander(trial: Trial, parts: Sequence[Neighbourhood], solution: Any) -> None:
    """Make the moves that the case's script chooses."""
    for count, choice in enumerate(trial.script.walk):
        if trial.large and count >= _STEPS_IF_LARGE:
            break
        choice, turn = divmod(choice, len(parts))
        found = survey(trial, parts[turn], solution, _ON_THE_WAY)
        if feasible := found.feasible:
            step(trial, parts[turn], solution, found.moves[feasible[choice % len(feasible)]])


def check_everything(trial: Trial, neighbourhood: Neighbourhood, solution: Any) -> None:
    found = survey(trial, neighbourhood, solution, _AT_THE_END)
    check_sample(trial, neighbourhood, solution, found)
    check_touches(trial, neighbourhood, solution, found)
    check_tiers(trial, neighbourhood, solution, found)
