"""The laws of `sample` and `touches`. The defaults keep them by construction."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import key, overrides
from metaheur.testing.laws.moves import MOST_LISTED, NO_MOVE, Survey

_REPEATED = 12
_MOST_REACHED = 150
_DRAWS_A_MOVE = 1000  # A move 40 times rarer than the mean is missed once in 1e10 cases.


def check_sample(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    if not overrides(neighbourhood, Neighbourhood, "sample"):
        return
    if not found.feasible:
        trial.skip(NO_MOVE, "sample-listed", "sample-reaches")
    known, rng = set(map(key, found.moves)), trial.generator()

    def draw() -> Hashable:
        move = neighbourhood.sample(trial.problem, solution, rng)
        if move is not None and len(found.moves) < MOST_LISTED:
            cause, shown = "it is not among the moves", {"sampled": move, "moves": found.moves}
            trial.require(key(move) in known, "sample-listed", neighbourhood, cause, **shown)
        return key(move)

    first = [draw()]
    trial.alike(found.view, solution, "read-only", neighbourhood, "sample changed the solution")
    first += [draw() for _ in range(_REPEATED - 1)]
    trial.alike(found.view, solution, "read-only", neighbourhood, "sample changed the solution")
    rng = trial.generator()
    second = [draw() for _ in range(_REPEATED)]
    cause = "sample gives other moves from an equal generator"
    trial.require(first == second, "seeded", neighbourhood, cause, first=first, second=second)

    if found.feasible:  # None may stand for a draw that was rejected: searches then draw again.
        some = any(draw() is not None for _ in range(_DRAWS_A_MOVE))
        cause = f"it returned None {_DRAWS_A_MOVE:,} times, though there are moves"
        trial.require(some, "sample-listed", neighbourhood, cause)

    if len(found.moves) > _MOST_REACHED:
        trial.skip(f"there were more than {_MOST_REACHED} moves", "sample-reaches")
        for _ in range(_DRAWS_A_MOVE):
            draw()
    elif found.complete and found.feasible:
        missing = {key(found.moves[index]): found.moves[index] for index in found.feasible}
        draws = _DRAWS_A_MOVE * max(20, len(found.moves))
        for _ in range(draws):
            missing.pop(draw(), None)
            if not missing:
                break
        cause = f"{draws:,} draws never gave these moves"
        trial.require(
            not missing, "sample-reaches", neighbourhood, cause, moves=[*missing.values()]
        )


def check_touches(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    if not overrides(neighbourhood, Neighbourhood, "touches"):
        return
    if not found.feasible:
        trial.skip(NO_MOVE, "touches")
    for index in found.feasible[:20]:
        trial.move = move = found.moves[index]
        first, second = (list(neighbourhood.touches(trial.problem, solution, move)) for _ in "12")
        try:
            same = set(first) == set(second)
        except TypeError:
            trial.fail("touches", neighbourhood, "a value cannot be hashed", actual=first)
        trial.require(
            same, "touches", neighbourhood, "two calls differ", first=first, second=second
        )
    trial.move = None
    trial.alike(found.view, solution, "read-only", neighbourhood, "touches changed the solution")
