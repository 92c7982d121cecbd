from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Unpack

from metaheur.errors import ConfigError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.driver import Options, Problems, expect, explore
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.laws.building import build
from metaheur.testing.laws.moves import step, survey
from metaheur.testing.laws.sampling import check_sample, check_touches
from metaheur.testing.laws.tiers import check_tiers

_ON_THE_WAY, _AT_THE_END = 12, 500


def check_neighbourhood(
    neighbourhood: Neighbourhood | Sequence[Neighbourhood],
    construction: Construction,
    problems: Problems,
    **options: Unpack[Options],
) -> Report:
    """Check a neighbourhood's plain methods, and that each fast tier agrees with them.

    A case builds a solution, makes up to eight moves on it, and then recomputes the delta of
    every move (of a random 500, where there are more).

    Args:
        neighbourhood: The part. Several take turns on one solution, which shows whether each
            keeps up the caches that the others read.
        construction: Builds the solutions to start from.
        problems: A Hypothesis strategy or a list of instances; or a problem's class or name, for
            its `small_instances`.
        **options: `examples`, the number of cases (100); `seed`, which chooses them (0); and
            `replay`, from a failure's message, to try that case alone.

    Returns:
        How often each law was put to the test.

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

    return explore(laws, [*parts, construction], problems, **options)


def wander(trial: Trial, parts: Sequence[Neighbourhood], solution: Any) -> None:
    """Make the moves that the case's script chooses."""
    for choice in trial.script.walk:
        choice, turn = divmod(choice, len(parts))
        found = survey(trial, parts[turn], solution, _ON_THE_WAY)
        if feasible := found.feasible:
            step(trial, parts[turn], solution, found.moves[feasible[choice % len(feasible)]])


def check_everything(trial: Trial, neighbourhood: Neighbourhood, solution: Any) -> None:
    found = survey(trial, neighbourhood, solution, _AT_THE_END)
    check_sample(trial, neighbourhood, solution, found)
    check_touches(trial, neighbourhood, solution, found)
    check_tiers(trial, neighbourhood, solution, found)
