"""Marked functions that call each method of a part, and write what it answers on a tape.

No choice here depends on a value that may round, so plain Python and machine code take one path.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.compiled.marking import jit
from metaheur.engine.run import Run
from metaheur.interfaces.part import offers

Tape = NDArray[np.float64]
"""Rows of an index into `METHODS` and a value. The first row holds how many follow."""

METHODS = (
    *("objective", "cached_objective", "feasible", "violation"),
    *("moves", "sample", "delta", "violation_delta", "touches", "deltas"),
    *("candidates", "placed", "related", "select", "accepts"),
)
OBJECTIVE, CACHED, FEASIBLE, VIOLATION = range(4)
MOVES, SAMPLE, DELTA, BREACH, TOUCHES, DELTAS = range(4, 10)
CANDIDATES, PLACED, RELATED, SELECT, ACCEPTS = range(10, 15)

_PRICED = 40


def blank() -> Tape:
    return np.zeros((5000, 2))


def _put(tape: Tape, method: int, value: float) -> None:
    row = int(tape[0, 0]) + 1
    if row < len(tape):
        tape[0, 0], tape[row, 0], tape[row, 1] = row, method, value


def _value(problem: Any, solution: Any, tape: Tape) -> None:
    feasible = problem.feasible(solution)
    _put(tape, FEASIBLE, 1.0 if feasible else 0.0)
    if offers(problem, "violation"):
        _put(tape, VIOLATION, float(problem.violation(solution)))
    if feasible or offers(problem, "violation"):
        _put(tape, OBJECTIVE, float(problem.objective(solution)))
        _put(tape, CACHED, float(problem.cached_objective(solution)))


@jit
def valuing(problem: Any, solution: Any, tape: Tape, run: Run) -> None:
    _value(problem, solution, tape)
    _value(problem, problem.copy(solution), tape)


def _price(problem: Any, neighbourhood: Any, solution: Any, move: Any, tape: Tape) -> bool:
    """Whether the move may be made."""
    delta = float(neighbourhood.delta(problem, solution, move))
    _put(tape, DELTA, delta)
    if math.isinf(delta):
        return False
    if offers(problem, "violation"):
        _put(tape, BREACH, float(neighbourhood.violation_delta(problem, solution, move)))
    for mark in neighbourhood.touches(problem, solution, move):
        _put(tape, TOUCHES, float(hash(mark) % 1_000_003))
    return True


@jit
def moving(problem: Any, neighbourhood: Any, start: Any, steps: int, tape: Tape, run: Run) -> None:
    solution = problem.copy(start)
    for step in range(steps + 1):
        _value(problem, solution, tape)
        if step == 0 or step == steps:
            _scan(problem, neighbourhood, solution, tape)
        move = neighbourhood.sample(problem, solution, run.rng)
        _put(tape, SAMPLE, 0.0 if move is None else 1.0)
        if move is not None:  # noqa: SIM102 - compiled code unwraps an optional only so
            if _price(problem, neighbourhood, solution, move, tape):
                neighbourhood.apply(problem, solution, move)


def _scan(problem: Any, neighbourhood: Any, solution: Any, tape: Tape) -> None:
    count = 0
    for _ in neighbourhood.moves(problem, solution):
        count += 1
    _put(tape, MOVES, float(count))
    stride, left = 1 + count // _PRICED, count
    for move in neighbourhood.moves(problem, solution):
        left -= 1
        if left % stride == 0:
            _price(problem, neighbourhood, solution, move, tape)
    if offers(neighbourhood, "deltas"):
        deltas = neighbourhood.deltas(problem, solution)[1]
        for index in range(len(deltas) - 1, -1, -stride):
            _put(tape, DELTAS, float(deltas[index]))


def _complete(problem: Any, construction: Any, partial: Any, tape: Tape, run: Run) -> Any:
    while True:
        elements, scores = construction.candidates(problem, partial)
        _put(tape, CANDIDATES, float(len(elements)))
        if not len(elements):
            return construction.finish(problem, partial)
        index = run.rng.integers(len(elements))
        _put(tape, CANDIDATES, float(scores[index]))
        construction.add(problem, partial, elements[index])


@jit
def building(problem: Any, construction: Any, tape: Tape, run: Run) -> None:
    solution = _complete(problem, construction, construction.start(problem, run.rng), tape, run)
    if solution is None:
        return
    _value(problem, solution, tape)
    if offers(construction, "reopen") and offers(construction, "remove"):  # noqa: SIM102
        if offers(problem, "violation") or problem.feasible(solution):
            partial = construction.reopen(problem, solution)
            _put(tape, PLACED, float(len(construction.placed(problem, partial))))
            if len(construction.placed(problem, partial)):
                related = construction.related(problem, partial, run.rng)
                _put(tape, RELATED, float(len(related)))
                construction.remove(problem, partial, related)
            _end(problem, _complete(problem, construction, partial, tape, run), tape)


def _end(problem: Any, solution: Any, tape: Tape) -> None:
    if solution is not None:
        _value(problem, solution, tape)


@jit
def ruining(
    problem: Any, ruin: Any, construction: Any, solution: Any, count: int, tape: Tape, run: Run
) -> None:
    partial = ruin.ruin(problem, construction, solution, count, run)
    _put(tape, PLACED, float(len(construction.placed(problem, partial))))
    _end(problem, _complete(problem, construction, partial, tape, run), tape)


@jit
def repairing(problem: Any, repair: Any, construction: Any, tape: Tape, run: Run) -> None:
    partial = construction.start(problem, run.rng)
    _end(problem, repair.repair(problem, construction, partial, run), tape)


@jit
def selecting(rcl: Any, costs: NDArray[np.float64], tape: Tape, run: Run) -> None:
    for _ in range(20):
        _put(tape, SELECT, float(rcl.draw(run.rng).select(costs, run.rng)))


@jit
def accepting(acceptance: Any, costs: NDArray[np.float64], tape: Tape, run: Run) -> None:
    current = best = costs[0]
    memory = acceptance.start(current)
    for cost in costs[1:]:
        best = min(best, cost)
        accepted = acceptance.accepts(cost, current, best, memory, run.rng)
        _put(tape, ACCEPTS, 1.0 if accepted else 0.0)
        current = cost if accepted else current
