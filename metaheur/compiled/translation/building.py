"""Compiles one call from Python, with all that it reaches."""

from __future__ import annotations

import functools
import warnings
from typing import Any

from numba.core import compiler, errors, typing

from metaheur.compiled.fingerprints import bare
from metaheur.compiled.shapes import Shape
from metaheur.compiled.translation import crossing, defaults
from metaheur.compiled.translation.calls import Program, Widen
from metaheur.compiled.translation.kinds import Method, Plan, Primitive
from metaheur.compiled.translation.lowering import Library
from metaheur.compiled.translation.messages import failure_of


def build(function: Any, shapes: tuple[Shape, ...], key: str) -> tuple[Any, list[Shape]]:
    """numba's result; and the shapes of what it returns, and of what it offers."""
    floats: set[tuple[type, str]] = set()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", errors.NumbaWarning)
        while True:
            try:
                return _build(function, shapes, key, Program(floats))
            except Widen as field:
                floats.add(field.args)
            except errors.NumbaError as error:
                raise failure_of(error, function).error() from None


def _build(
    function: Any, shapes: tuple[Shape, ...], key: str, program: Program
) -> tuple[Any, list[Shape]]:
    results: list[Shape] = []

    def plan_departure(kind: Any) -> Plan:
        shape, carrier = crossing.departure(kind)
        results[:] = [shape]
        return Plan(carrier, lambda low, v: crossing.depart(low.context, low.builder, kind, v[0]))

    def plan_arrival(kind: Any, source: Any) -> Plan:
        return Plan(
            kind, lambda low, v: crossing.arrive(low.context, low.builder, source, kind, *v)
        )

    def plan_call(*kinds: Any) -> Plan:
        planner = program.planners[False]
        order = getattr(getattr(kinds[0], "cls", None), "__mro__", ())
        homes = [cls for cls in order if bare(vars(cls).get(function.__name__)) is function]
        if not homes:
            return planner.function(function, kinds, {})
        return planner.method(
            Method(kinds[0], function.__name__, function, homes[0]), kinds[1:], {}
        )

    kinds = [crossing.kind_of(shape, program.floats) for shape in shapes]
    arrivals = {
        f"arrive{index}": Primitive(functools.partial(plan_arrival, kind))
        for index, kind in enumerate(kinds)
    }
    places = range(len(shapes))
    changing = [i for i in places if any(each.kind == "record" for each in shapes[i].all())]
    entry = defaults.written(
        ", ".join(f"a{i}" for i in places),
        *(f"x{i} = arrive{i}(a{i})" for i in places),
        f"result = call({', '.join(f'x{i}' for i in places)})",
        f"return depart((result, {', '.join(f'x{i}' for i in changing)}))",
        name=f"entry_{key}",
        call=Primitive(plan_call),
        depart=Primitive(plan_departure),
        **arrivals,
    )
    carriers = tuple(map(crossing.carrier, shapes))
    routine = program.routine(entry, carriers, False)
    library = Library(program, routine)
    lowered, context = library.entry, routine.context
    compiled = compiler.compile_result(
        typing_context=context.typing_context,
        target_context=context,
        entry_point=context.get_executable(library.native, lowered.fndesc, lowered.env),
        library=library.native,
        signature=typing.signature(routine.result, *carriers),
        objectmode=False,
        lifted=(),
        fndesc=lowered.fndesc,
        environment=lowered.env,
        reload_init=list(library.native._reload_init),
    )
    return compiled, [*results, *program.offers]
