"""`Run` in compiled code. It works on the words in `state`, and now and then asks Python."""

from __future__ import annotations

import math
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from metaheur.compiled.state import QUESTIONS, Slot
from metaheur.compiled.translation import crossing, memory
from metaheur.compiled.translation.kinds import WORD, Plan, Primitive, Running
from metaheur.errors import ConfigError
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem, sense
from metaheur.numbers import tolerance


def _load(builder: Any, state: Any, slot: int, kind: Any = WORD) -> Any:
    return memory.tag(builder.load(memory.word_at(builder, state, slot, kind)), "run")


def _store(builder: Any, state: Any, slot: int, value: Any) -> None:
    memory.tag(builder.store(value, memory.word_at(builder, state, slot, value.type)), "run")


def add_evaluations(builder: Any, state: Any, count: Any) -> None:
    total = builder.add(_load(builder, state, Slot.EVALUATIONS), count)
    _store(builder, state, Slot.EVALUATIONS, total)


def _reader(slot: Slot, kind: Any) -> Any:
    def emit(lower: Any, values: list[Any]) -> Any:
        return _load(lower.builder, values[0], slot, lower.context.get_value_type(kind))

    return Primitive(lambda _: Plan(kind, emit))


def _emit_due(lower: Any, values: list[Any]) -> Any:
    builder = lower.builder
    due = builder.load_atomic(memory.word_at(builder, values[0], Slot.DUE), "monotonic", 8)
    reached = builder.icmp_signed(">=", _load(builder, values[0], Slot.EVALUATIONS), due)
    kind = ir.FunctionType(reached.type, [reached.type] * 2)
    expect = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
    return builder.call(expect, [reached, cgutils.false_bit])


def _in_python(lower: Any, api: Any, lock: Any, result: Any) -> None:
    """Leave with Python's exception if `result` is null."""
    with cgutils.if_unlikely(lower.builder, cgutils.is_null(lower.builder, result)):
        api.gil_release(lock)
        lower.call_conv.return_exc(lower.builder)


def _emit_ask(lower: Any, values: list[Any]) -> Any:
    api = lower.context.get_python_api(lower.builder)
    lock, question = api.gil_ensure(), api.long_from_longlong(values[1])
    function = _load(lower.builder, values[0], Slot.ASK, memory.POINTER)
    answer = api.call_function_objargs(function, [question])
    api.decref(question)
    _in_python(lower, api, lock, answer)
    number = api.float_as_double(answer)
    api.decref(answer)
    api.gil_release(lock)
    return number


def _plan_keep(_: Running, kind: Any, __: Any) -> Plan:
    shape, carrier = crossing.departure(kind)
    row = types.Tuple([types.int64, carrier, types.float64, types.int64])

    def emit(lower: Any, values: list[Any]) -> None:
        context, builder, (state, solution, objective) = lower.context, lower.builder, values
        index = lower.program.offers.setdefault(shape, len(lower.program.offers))
        data = crossing.depart(context, builder, kind, solution)
        items = [WORD(index), data, objective, _load(builder, state, Slot.EVALUATIONS)]
        api = context.get_python_api(builder)
        lock = api.gil_ensure()
        made = context.make_tuple(builder, row, items)
        boxed = api.from_native_value(row, made, context.get_env_manager(builder))
        _in_python(lower, api, lock, boxed)
        api.list_append(_load(builder, state, Slot.OFFERS, memory.POINTER), boxed)
        api.decref(boxed)
        api.gil_release(lock)
        _store(builder, state, Slot.OBJECTIVE, objective)
        with builder.if_then(cgutils.is_not_null(builder, _load(builder, state, Slot.EAGER))):
            _store(builder, state, Slot.DUE, WORD(-1))

    return Plan(types.none, emit)


def _emit_tally(lower: Any, values: list[Any]) -> None:
    builder, (state, part, success) = lower.builder, values
    _store(builder, state, Slot.TALLIED, WORD(1))
    for index, more in ((1, WORD(1)), (2, success)):
        _store(builder, part, index, builder.add(_load(builder, part, index), more))


_note: Any = Primitive(lambda *_: Plan(types.none, _emit_tally))
_plan: Any = Primitive(
    lambda _: Plan(types.none, lambda low, v: _store(low.builder, v[0], Slot.PLANNED, WORD(1)))
)
_nearest = _reader(Slot.NEAREST, types.float64)
_come_near: Any = Primitive(
    lambda *_: Plan(types.none, lambda low, v: _store(low.builder, v[0], Slot.NEAREST, v[1]))
)
_evaluations = _reader(Slot.EVALUATIONS, types.int64)
_limit = _reader(Slot.LIMIT, types.int64)
_objective = _reader(Slot.OBJECTIVE, types.float64)
_due: Any = Primitive(lambda _: Plan(types.boolean, _emit_due))
_ask: Any = Primitive(lambda *_: Plan(types.float64, _emit_ask))
_keep: Any = Primitive(_plan_keep)
_add: Any = Primitive(lambda *_: Plan(types.none, lambda low, v: add_evaluations(low.builder, *v)))
_problem: Any = Primitive(
    lambda run: Plan(
        run.problem, lambda low, v: _load(low.builder, v[0], Slot.PROBLEM, memory.POINTER)
    )
)
_rng: Any = Primitive(
    lambda _: Plan(
        crossing.GENERATOR, lambda low, v: crossing.generator(low.context, low.builder, v[0])
    )
)


def _done(run: Any) -> Any:
    return _due(run) and _ask(run, 0) != 0


def _count(run: Any, evaluations: Any = 1) -> None:
    _add(run, int(evaluations))


def _tally(run: Any, operator: Any, success: Any) -> None:
    _note(run, operator, 1 if success else 0)


def _offer(run: Any, solution: Any) -> bool:
    return _offer_to(_problem(run), solution, run)


def _offer_to(problem: Any, solution: Any, run: Any) -> bool:
    """`Run.offer`, step for step."""
    run.count()
    if offers(problem, "tidy") and problem.feasible(solution):
        solution = problem.copy(solution)
        problem.tidy(solution)
    objective = float(problem.cached_objective(solution))
    if not _beaten_by(problem, objective, run) or not problem.feasible(solution):
        if offers(problem, "violation") and not run.solved:
            _come_near(run, min(_nearest(run), float(problem.violation(solution))))
        return False
    if type(problem).cached_objective is not Problem.cached_objective:
        objective = float(problem.objective(solution))
        if not _beaten_by(problem, objective, run):
            return False
    _keep(run, problem.copy(solution), objective)
    return True


def _beaten_by(problem: Any, objective: float, run: Any) -> Any:
    if math.isnan(objective):
        raise ConfigError(f"{type(problem).__name__}.objective returned nan")
    return sense(problem) * (run.objective - objective) > tolerance(objective)


def _evaluations_made(run: Any) -> Any:
    _plan(run)
    return _evaluations(run)


def _evaluations_left(run: Any) -> float:
    return math.inf if _limit(run) < 0 else float(max(0, _limit(run) - run.evaluations))


def _asked(name: str) -> property:
    index = QUESTIONS.index(name)
    if name == "iteration":
        return property(lambda run: int(_ask(run, index)))
    if name == "spent":
        return property(lambda run: None if math.isnan(spent := _ask(run, index)) else spent)
    return property(lambda run: _ask(run, index))


MEMBERS = {
    "rng": property(lambda run: _rng(run)),
    "done": _done,
    "offer": _offer,
    "count": _count,
    "tally": _tally,
    "objective": property(lambda run: _objective(run)),
    "solved": property(lambda run: math.isfinite(_objective(run))),
    "evaluations": property(_evaluations_made),
    "evaluations_left": property(_evaluations_left),
    **{name: _asked(name) for name in QUESTIONS[1:]},
}
