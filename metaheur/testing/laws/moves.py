"""The laws of a neighbourhood's plain methods, at one solution."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from typing import Any, NamedTuple, cast

import numpy as np

from metaheur.engine.audit import wrong_infinity
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.trial import Trial, View
from metaheur.testing.cases.values import key, overrides
from metaheur.testing.violation import show

MOST_LISTED = 500_000
_GLANCE = 20_000  # The moves that a survey of a few lists.
_MANY = 2000
_ENDS = 5
_WORK = 2_000_000
NO_MOVE = "no solution had a move"


class Survey(NamedTuple):
    """The moves from one solution, and the true deltas of those that were tried, by position."""

    view: View
    moves: list[Any]
    deltas: dict[int, float]

    @property
    def complete(self) -> bool:
        return len(self.deltas) == len(self.moves)

    @property
    def feasible(self) -> list[int]:
        return [index for index, delta in self.deltas.items() if math.isfinite(delta)]


def listed(trial: Trial, neighbourhood: Neighbourhood, solution: Any, most: int) -> list[Any]:
    return list(itertools.islice(neighbourhood.moves(trial.problem, solution), most))


def survey(trial: Trial, neighbourhood: Neighbourhood, solution: Any, most: int) -> Survey:
    """Try all moves from `solution`, or a random `most` of them, and leave it as it was."""
    view = trial.view(solution)
    limit = MOST_LISTED if most > 100 else _GLANCE
    moves = listed(trial, neighbourhood, solution, limit)
    if not moves:
        trial.skip(NO_MOVE, *_laws_of_a_move(trial, neighbourhood))
    trial.alike(view, solution, "read-only", neighbourhood, "moves changed the solution")
    trial.require(all(move is not None for move in moves), "moves", neighbourhood, "one is None")
    again = listed(trial, neighbourhood, solution, limit)
    same = len(moves) == len(again)
    if len(moves) > _MANY:
        trial.large, most = True, min(most, 100)
    else:
        same = Counter(map(key, moves)) == Counter(map(key, again))
    trial.require(same, "moves", neighbourhood, "two calls differ", first=moves, second=again)

    chosen: Any = range(len(moves))
    if len(moves) > 50:  # A recomputation costs about as much as the instance is large.
        most = min(most, max(50, _WORK // max(1, trial.size)))
    if len(moves) > most:
        # An index that wraps or runs over does so at an end of the list.
        ends = [*chosen[:_ENDS], *chosen[-_ENDS:]] if most > 4 * _ENDS else []
        chosen = sorted({*ends, *trial.rng.choice(len(moves), most, replace=False).tolist()})
    tried = {index: moves[index] for index in chosen}
    found = Survey(view, moves, _true_deltas(trial, neighbourhood, solution, view, tried))
    if offers(neighbourhood, "deltas"):
        _check_deltas(trial, neighbourhood, solution, found, limit)
    return found


def _laws_of_a_move(trial: Trial, neighbourhood: Neighbourhood) -> list[str]:
    own = ["delta", *["violation_delta"] * trial.soft]
    laws = [name.replace("_", "-") for name in own if overrides(neighbourhood, Neighbourhood, name)]
    return ["in-place", *laws]


def step(trial: Trial, neighbourhood: Neighbourhood, solution: Any, move: Any) -> None:
    """Make a move on the solution itself, whose caches may differ from those of a copy."""
    trial.move = move
    before, breach = trial.objective(solution), trial.breach(solution)
    claimed = neighbourhood.delta(trial.problem, solution, move)
    promised = promised_breach(trial, neighbourhood, solution, move)
    neighbourhood.apply(trial.problem, solution, move)
    judge(trial, neighbourhood, solution, before, claimed)
    judge_breach(trial, neighbourhood, solution, breach, promised)
    trial.note("applied", f"{type(neighbourhood).__name__} {show(move, 200)}")
    trial.move = None


def judge(
    trial: Trial, neighbourhood: Neighbourhood, moved: Any, before: float, claimed: float | None
) -> float:
    """The true delta of the move that led to `moved`, which must be the `claimed` one, if any."""
    feasible = trial.valid(moved)
    actual = trial.sense * math.inf
    if feasible:
        actual = trial.cached(moved, neighbourhood, "apply") - before
    if claimed is not None:
        cause = f"its delta is {show(claimed)}, but the solution becomes infeasible"
        if claimed == -trial.sense * math.inf:
            cause = wrong_infinity(trial.problem)
        if not trial.soft:
            trial.require(feasible, "feasible-move", neighbourhood, cause, result=moved)
        agree = trial.rounding.same(claimed, actual)
        cause = f"the objective goes from {before!r} to {before + actual!r}"
        cause += "; with a violation, delta is the change of that alone" * trial.soft
        trial.require(agree, "delta", neighbourhood, cause, expected=actual, actual=claimed)
    return actual


def promised_breach(trial: Trial, neighbourhood: Neighbourhood, solution: Any, move: Any) -> Any:
    """The move's `violation_delta`, if the neighbourhood has one of its own that searches use."""
    if not trial.soft or not overrides(neighbourhood, Neighbourhood, "violation_delta"):
        return None
    promised = neighbourhood.violation_delta(trial.problem, solution, move)
    if not hasattr(promised, "__float__"):
        trial.fail("violation-delta", neighbourhood, "it is not a number", actual=promised)
    return float(promised)


def judge_breach(
    trial: Trial, neighbourhood: Neighbourhood, moved: Any, before: float, promised: float | None
) -> None:
    after = trial.breach(moved)
    if promised is not None:
        agree = trial.breach_rounding.same(promised, after - before)
        cause = f"the violation goes from {before!r} to {after!r}"
        shown = {"expected": after - before, "actual": promised}
        trial.require(agree, "violation-delta", neighbourhood, cause, **shown)


def try_on_copy(
    trial: Trial,
    neighbourhood: Neighbourhood,
    solution: Any,
    view: View,
    move: Any,
    claimed: float | None,
) -> float:
    trial.move, moved = move, trial.problem.copy(solution)
    if claimed == trial.sense * math.inf:
        if not _is_forbidden(trial, neighbourhood, moved, view, move):
            judge(trial, neighbourhood, moved, view.objective, claimed)
        return trial.sense * math.inf
    promised = promised_breach(trial, neighbourhood, solution, move)
    returned = cast(Any, neighbourhood).apply(trial.problem, moved, move)
    in_place = returned is moved or type(returned) is not type(moved)
    trial.require(in_place, "in-place", neighbourhood, "it returned another", result=returned)
    actual = judge(trial, neighbourhood, moved, view.objective, claimed)
    judge_breach(trial, neighbourhood, moved, view.violation, promised)
    return actual


def _is_forbidden(
    trial: Trial, neighbourhood: Neighbourhood, copy: Any, view: View, move: Any
) -> bool:
    """Whether a move may have an infinite delta. `apply` is free to refuse or to ignore it."""
    if not trial.soft and not overrides(trial.problem, Problem, "feasible"):
        return True
    try:
        neighbourhood.apply(trial.problem, copy, move)
        after = trial.objective(copy) if trial.valid(copy) else math.inf
    except Exception:
        return True
    return math.isinf(after) or trial.rounding.same(after, view.objective)


def _true_deltas(
    trial: Trial, neighbourhood: Neighbourhood, solution: Any, view: View, moves: dict[int, Any]
) -> dict[int, float]:
    problem = trial.problem
    own = overrides(neighbourhood, Neighbourhood, "delta")
    claims: dict[int, float] = {}
    for count, (index, move) in enumerate(moves.items() if own else ()):
        trial.move = move
        claims[index] = claimed = neighbourhood.delta(problem, solution, move)
        if not hasattr(claimed, "__float__"):
            trial.fail("delta", neighbourhood, "it is not a number", actual=claimed)
        if count in (0, 1, len(moves) - 1):
            trial.move = move if count < 2 else None
            trial.alike(view, solution, "read-only", neighbourhood, "delta changed the solution")
    for move in itertools.islice(moves.values(), 3 * trial.soft):
        trial.move = move
        if promised_breach(trial, neighbourhood, solution, move) is not None:
            cause = "violation_delta changed the solution"
            trial.alike(view, solution, "read-only", neighbourhood, cause)

    deltas, shared = {}, "a move on a copy changed the original"
    for index, move in moves.items():
        try:
            deltas[index] = try_on_copy(
                trial, neighbourhood, solution, view, move, claims.get(index)
            )
        except Exception:
            trial.alike(view, solution, "copy", problem, shared)
            if deltas:
                _check_claims(trial, neighbourhood, solution, moves, claims)
            raise
    trial.move = None
    if moves:
        trial.alike(view, solution, "copy", problem, shared)
        _check_claims(trial, neighbourhood, solution, moves, claims)
    return deltas


def _check_claims(
    trial: Trial,
    neighbourhood: Neighbourhood,
    solution: Any,
    moves: dict[int, Any],
    claims: dict[int, float],
) -> None:
    """A cache that copies share shows only in the deltas that are computed from it."""
    for index, claimed in itertools.islice(claims.items(), 12):
        now = neighbourhood.delta(trial.problem, solution, moves[index])
        if claimed == claimed and not trial.rounding.same(now, claimed):
            trial.move = moves[index]
            cause = "its delta changed while other moves were weighed, and made on copies"
            trial.fail("copy", trial.problem, cause, expected=claimed, actual=now)


def _check_deltas(
    trial: Trial, neighbourhood: Neighbourhood, solution: Any, plain: Survey, limit: int
) -> None:
    order = listed(trial, neighbourhood, solution, limit)
    moves, deltas = neighbourhood.deltas(trial.problem, solution)
    deltas = np.array(deltas, dtype=np.float64)
    places = plain.deltas.keys() if len(order) > _MANY else range(len(order))
    same = min(len(moves), limit) == len(order) and all(
        key(moves[i]) == key(order[i]) for i in places
    )
    trial.alike(plain.view, solution, "read-only", neighbourhood, "deltas changed the solution")
    cause = "it gives other moves than moves does, or in another order"
    trial.require(same, "deltas", neighbourhood, cause, expected=plain.moves, actual=moves)
    cause = f"{len(moves)} moves have deltas of the shape {deltas.shape}"
    trial.require(deltas.shape == (len(moves),), "deltas", neighbourhood, cause)
    # A delta that adds to a set and takes out again may reorder it.
    if len(order) != len(plain.moves) or any(key(order[i]) != key(plain.moves[i]) for i in places):
        return
    for index, true in plain.deltas.items():
        trial.move, fast = plain.moves[index], float(deltas[index])
        agree = trial.rounding.same(fast, true)
        cause = "it differs from the recomputed difference"
        trial.require(agree, "deltas", neighbourhood, cause, expected=true, actual=fast)
    trial.move = None
