"""The laws of the fast tiers that make many moves in one call: `sweep`, `anneal` and `tabu`.

A tier may take its moves in any order and draw random numbers in its own way, so these laws speak
of where it ends, not of how it gets there.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from metaheur.engine.run import workings
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.testing.cases.trial import Patience, Trial
from metaheur.testing.cases.values import overrides
from metaheur.testing.laws.metropolis import COLD, check_metropolis
from metaheur.testing.laws.moves import Survey, step, survey
from metaheur.testing.laws.tenure import MOST_MOVES, check_tenure
from metaheur.testing.violation import show

_TOO_MANY = "there were too many moves to try them all; give smaller instances too"


def check_tiers(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    for name, laws in (("sweep", _sweep), ("anneal", _anneal), ("tabu", _tabu)):
        if offers(neighbourhood, name) and trial.soft:
            trial.skip("no search uses this tier on a problem with a violation", name)
        elif offers(neighbourhood, name):
            length = len(trial.trail)
            laws(trial, neighbourhood, solution, found)
            del trial.trail[length:]
    for name in ("deltas", "sweep", "anneal", "tabu"):
        if overrides(neighbourhood, Neighbourhood, name) and not offers(neighbourhood, name):
            trial.skip(
                "no search uses this tier, as a method that it stands for is overridden", name
            )


def judge_total(
    trial: Trial, neighbourhood: Neighbourhood, tier: str, moved: Any, before: float, total: Any
) -> float:
    """Check where a tier has left a solution and what it returned; the true change as a cost."""
    feasible = trial.problem.feasible(moved)
    trial.require(feasible, tier, neighbourhood, "it left the solution infeasible", result=moved)
    change = trial.cached(moved, neighbourhood, tier) - before
    agree = hasattr(total, "__float__") and trial.rounding.same(total, change, steps=100)
    cause = "it returned a wrong total"
    trial.require(agree, tier, neighbourhood, cause, result=moved, expected=change, actual=total)
    cost = trial.sense * change
    sound = tier == "anneal" or cost <= trial.rounding.slack
    trial.require(sound, tier, neighbourhood, f"it lost {cost!r}", result=moved)
    return cost


def _on_copy(
    trial: Trial,
    neighbourhood: Neighbourhood,
    solution: Any,
    tier: str,
    call: Callable[[Any], float],
    *,
    twice: bool = False,
) -> tuple[Any, float]:
    before, moved = trial.objective(solution), trial.problem.copy(solution)
    cost = judge_total(trial, neighbourhood, tier, moved, before, call(moved))
    if twice:
        call(again := trial.problem.copy(solution))
        cause = f"{tier} ends elsewhere from an equal generator"
        trial.alike(trial.view(moved), again, "seeded", neighbourhood, cause)
    return moved, cost


def _patiently(
    trial: Trial, neighbourhood: Neighbourhood, tier: str, found: Survey, *arguments: Any
) -> Callable[[Any], float]:
    def call(solution: Any) -> float:
        run = trial.run(questions := 20_000 + 100 * len(found.moves))
        total: float = getattr(neighbourhood, tier)(trial.problem, solution, *arguments, run)
        cause = f"it had not ended after asking run.done() {questions:,} times"
        trial.require(
            not isinstance(workings(run).limits.reason, Patience), tier, neighbourhood, cause
        )
        return total

    return call


def _costs(trial: Trial, found: Survey) -> list[float]:
    return [trial.sense * found.deltas[index] for index in found.feasible]


def _sweep(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    def cut_short(copy: Any) -> float:
        return neighbourhood.sweep(trial.problem, copy, trial.run(trial.script.seed % 3))

    call = _patiently(trial, neighbourhood, "sweep", found)
    swept, _ = _on_copy(trial, neighbourhood, solution, "sweep", call, twice=True)
    _on_copy(trial, neighbourhood, solution, "sweep", cut_short)
    after = judge_optimum(trial, neighbourhood, swept, 500)
    # One step off an optimum, the way back is often the only gain: a sweep that skips it shows.
    for index in trial.rng.permutation(after.feasible)[: 4 if after.complete else 0]:
        length, kicked = len(trial.trail), trial.problem.copy(swept)
        step(trial, neighbourhood, kicked, after.moves[index])
        again, _ = _on_copy(trial, neighbourhood, kicked, "sweep", call)
        judge_optimum(trial, neighbourhood, again, 40)
        del trial.trail[length:]


def judge_optimum(trial: Trial, neighbourhood: Neighbourhood, swept: Any, most: int) -> Survey:
    trial.note("swept to", show(swept))
    trial.skip("no move was left after a sweep; give larger instances", "local-optimum")
    after = survey(trial, neighbourhood, swept, most)
    for index, delta in after.deltas.items():
        trial.move, settled = after.moves[index], trial.sense * delta >= -trial.rounding.slack
        trial.require(settled, "local-optimum", neighbourhood, "it still improves", delta=delta)
    trial.move = None
    return after


def _anneal(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    def anneal(
        start: Any, temperature: float, steps: int, stream: int = 1, twice: bool = False
    ) -> tuple[Any, float]:
        def call(copy: Any) -> float:
            rng = trial.generator(stream)
            return neighbourhood.anneal(trial.problem, copy, temperature, steps, rng)

        trial.trail[-1] = ("anneal", f"temperature {temperature:g}, {steps} steps")
        return _on_copy(trial, neighbourhood, start, "anneal", call, twice=twice)

    trial.note("anneal", "")
    costs, slack, hot = _costs(trial, found), trial.rounding.slack, 1e6 * trial.rounding.scale
    warmed, _ = anneal(solution, max([1.0, *map(abs, costs)]), 20, twice=True)
    survey(trial, neighbourhood, warmed, 20)
    if not found.complete:
        trial.skip(_TOO_MANY, "metropolis")
        return
    for stream in range(4):
        _, cost = anneal(solution, hot, 1, stream)
        known = any(trial.rounding.same(cost, one) for one in [0.0, *costs])
        cause = "one step made a change that no move makes"
        trial.require(known, "anneal", neighbourhood, cause, actual=trial.sense * cost)

    cooled, cost = anneal(solution, COLD, 100 + 50 * len(found.moves))
    trial.require(cost <= slack, "anneal", neighbourhood, f"it lost {cost!r} in the cold")
    if costs and min(costs) < -slack and min(map(abs, costs)) > slack:
        trial.require(cost < 0, "anneal", neighbourhood, "it took none of the improving moves")
    trial.trail[-1:] = [("cooled to", show(cooled)), trial.trail[-1]]
    after = survey(trial, neighbourhood, cooled, 100)
    costs = _costs(trial, after)
    if after.complete and costs and min(costs) > slack and 2 * len(costs) >= len(after.moves):
        climbs = any(anneal(cooled, hot, 1 + i % 3, i)[1] > 0 for i in range(200))
        trial.require(climbs, "anneal", neighbourhood, "however hot, it takes no worsening move")
    # From a local optimum most moves worsen; from elsewhere, other moves do.
    del trial.trail[-1 if trial.script.seed % 2 else -2 :]
    start, seen = (cooled, after) if trial.script.seed % 2 else (solution, found)
    check_metropolis(trial, neighbourhood, start, _costs(trial, seen))


def _tabu(trial: Trial, neighbourhood: Neighbourhood, solution: Any, found: Survey) -> None:
    steps, low = 1 + trial.script.seed % 12, 1 + trial.script.seed % 5
    trial.note("tabu", f"{steps} steps, tenure {(low, low + 2)}")
    call = _patiently(trial, neighbourhood, "tabu", found, steps, (low, low + 2))
    walked, cost = _on_copy(trial, neighbourhood, solution, "tabu", call, twice=True)
    if min(_costs(trial, found), default=0.0) < -trial.rounding.slack:
        trial.require(cost < 0, "tabu", neighbourhood, "it took none of the improving moves")
    trial.note("walked to", show(walked))
    survey(trial, neighbourhood, walked, 40)
    del trial.trail[-2:]

    def walk(start: Any, steps: int, tenure: int) -> tuple[Any, float]:
        call = _patiently(trial, neighbourhood, "tabu", found, steps, (tenure, tenure))
        return _on_copy(trial, neighbourhood, start, "tabu", call)

    if len(found.moves) <= MOST_MOVES and not trial.large:
        check_tenure(trial, neighbourhood, solution, walk)
    else:
        trial.skip(_TOO_MANY, "tenure")
