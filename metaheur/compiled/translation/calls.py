"""Plans for the calls, attributes and assignments that numba would not know."""

from __future__ import annotations

import copy
import functools
import inspect
import operator
from types import FunctionType
from typing import Any

import numpy as np
from numba.core import errors, types
from numba.core.registry import cpu_target

from metaheur.compiled.fingerprints import bare, is_library
from metaheur.compiled.shapes import Shape, declared
from metaheur.compiled.translation import choosing, defaults, memory, products, running
from metaheur.compiled.translation.crossing import SOLUTIONS, not_a_field
from metaheur.compiled.translation.folding import Parent
from metaheur.compiled.translation.fusing import simplified
from metaheur.compiled.translation.kinds import (
    WORD,
    Few,
    Held,
    Kind,
    Listing,
    Method,
    Object,
    OneOf,
    Opaque,
    Plan,
    Primitive,
    Record,
    Static,
    count_of_integers,
    required,
)
from metaheur.compiled.translation.members import member
from metaheur.compiled.translation.messages import (
    Failure,
    as_typing_error,
    failure_of,
    last_line,
    refusal,
)
from metaheur.compiled.translation.routines import Routine
from metaheur.engine.counting import PRICING, counts_itself
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, offers
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.search import Search

Kinds = tuple[Any, ...]
_MODEL = Problem, Construction, Neighbourhood
_GIVE_MOVES = ("moves", "sample", "candidates", "placed", "related", "touches")


class Widen(Exception):
    """A field that began as a whole number is given a float."""


class Program:
    """All the routines behind one call from Python.

    Attributes:
        floats: The fields of records that must be floats, whatever they begin as.
        offers: The shapes of the solutions that it offers, with their numbers.
    """

    def __init__(self, floats: set[tuple[type, str]]) -> None:
        self.floats = floats
        self.offers: dict[Shape, int] = {}
        self.routines: dict[object, Routine | Failure | None] = {}
        self.planners = {watched: Calls(self, watched) for watched in (False, True)}
        self.maker = functools.cache(lambda cls: Primitive(functools.partial(self._make, cls)))
        self.constructor = functools.cache(lambda cls: defaults.constructor(cls, self.maker(cls)))

    def routine(self, function: Any, kinds: Kinds, watched: bool) -> Routine:
        """`watched` says whether its calls of `delta` and `objective` are to be counted."""
        key = function, kinds, watched
        if key not in self.routines:
            self.routines[key] = None
            try:
                chosen = defaults.by_types(function, kinds, self.maker)
                code = simplified(chosen, kinds, AS_MOVE)
                self.routines[key] = Routine(code, kinds, self.planners[watched])
            except (errors.NumbaError, errors.UnsupportedBytecodeError) as error:
                self.routines[key] = failure_of(error, function)
        found = self.routines[key]
        if found is None:
            raise refusal(f"{function.__name__} calls itself; write it as a loop, or a @kernel")
        if isinstance(found, Failure):
            raise as_typing_error(found)
        return found

    def _make(self, cls: type, *kinds: Any) -> Plan:
        fields = {}
        for (name, floating), kind in zip((declared(cls) or {}).items(), kinds, strict=True):
            fields[name] = _stored(kind, floating or (cls, name) in self.floats)
            if fields[name] is None:
                raise refusal(not_a_field(cls, name, _what(kind)))
        record = Record(cls, fields)

        def emit(lower: Any, values: list[Any]) -> Any:
            items = zip(values, kinds, fields.values(), strict=True)
            held = [lower.owned(field, lower.cast(v, kind, field)) for v, kind, field in items]
            return memory.make(lower.context, lower.builder, record, held)

        return Plan(record, emit)


class Calls:
    def __init__(self, program: Program, watched: bool) -> None:
        self._program, self._watched = program, watched
        self._plans: dict[object, Plan | None] = {}

    def claims(self, value: object) -> bool:
        if isinstance(value, type):
            return declared(value) is not None or issubclass(value, Part | Problem)
        return isinstance(value, Parent | dict | set) or value is any or value is all

    def call(self, callee: Any, kinds: Kinds, keywords: dict[str, Any]) -> Plan | None:
        """The plan's values are the callee's, the arguments', and then the keywords'."""
        key = callee, kinds, *keywords.items()
        if key not in self._plans:
            self._plans[key] = self._call(callee, kinds, keywords)
        return self._plans[key]

    def _call(self, callee: Any, kinds: Kinds, keywords: dict[str, Any]) -> Plan | None:
        if isinstance(callee, Method):
            plan = self.method(callee, kinds, keywords)
            return _adapted(plan, lambda low, v: [low.builder.extract_value(v[0], 0), *v[1:]])
        if isinstance(callee, Static):
            found: Plan | None = self._static(callee.value, kinds, keywords)
        elif isinstance(callee, types.Dispatcher) and any(isinstance(k, Kind) for k in kinds):
            found = self.function(callee.dispatcher.py_func, kinds, keywords)
        else:
            found = self._builtin(getattr(callee, "typing_key", callee), kinds)
        return found and _adapted(found, lambda _, values: values[1:])

    def _static(self, value: Any, kinds: Kinds, keywords: dict[str, Any]) -> Plan:
        if isinstance(value, Primitive):
            return value.plan(*kinds)
        if isinstance(value, Parent):
            return _bind(Method(kinds[0], "super", home=value.home))
        if isinstance(value, type) and issubclass(value, Part | Problem):
            raise refusal(f"compiled code cannot make a {value.__name__}; hold one in a field")
        if isinstance(value, type) and declared(value) is not None:
            return self.function(self._program.constructor(value), kinds, keywords)
        if value is offers:
            raise refusal("offers must be asked of one part: do so in a helper that takes the part")
        if value is copy.deepcopy:
            return self._direct(value, kinds, self._watched)
        function = defaults.in_place_of(bare(value))
        name = getattr(value, "__name__", type(value).__name__)
        home = getattr(function, "__module__", None) or type(value).__module__
        if isinstance(value, type):
            raise refusal(f"compiled code cannot make a {name}; {SOLUTIONS}")
        if home == "time":
            raise refusal(f"time.{name} cannot be compiled; ask run.done(), or run.seconds")
        if not isinstance(function, FunctionType) or (is_library(home) and "metaheur" not in home):
            raise refusal(
                f"{name}, of {home.partition('.')[0]}, cannot be compiled; write it as a loop over "
                "arrays, or work it out beforehand and keep the result in a field"
            )
        return self.function(function, kinds, keywords)

    def _builtin(self, function: Any, kinds: Kinds) -> Plan | None:
        first = kinds[0] if kinds else None
        if isinstance(first, Static) and not callable(first.value):
            raise refusal(f"compiled code cannot use a {first.label}; use numpy arrays")
        if isinstance(first, Opaque):
            raise refusal(f"compiled code cannot use a {first.label}; {SOLUTIONS}")
        if function is bool and isinstance(first, Method):
            raise refusal(f"{first.member} is a method; call it, as in {first.member}()")
        if (function is operator.matmul or function is np.dot) and len(kinds) == 2:
            product = products.in_place_of(*kinds)
            return product and self.function(product, kinds, {})
        if function is float and isinstance(first, types.Boolean):
            return Plan(types.float64, lambda low, v: low.cast(v[0], first, types.float64))
        if function is bool and isinstance(required(first), Object | OneOf):
            return Plan(types.boolean, lambda low, v: low.is_present(first, v[0]))
        if function is not len and function is not operator.getitem:
            return None
        if isinstance(first, types.Optional):
            return _unwrapped(self._indexed(function, (first.type, *kinds[1:])), kinds)
        if isinstance(first, Listing):
            if function is len:
                return Plan(types.int64, lambda low, v: low.builder.extract_value(v[0], 0))
            return Plan(
                first.item,
                lambda low, v: memory.item(
                    low.context, low.builder, first, v[0], low.cast(v[1], kinds[1], types.int64)
                ),
            )
        if isinstance(first, Object):
            found = member(first, "__len__" if function is len else "__getitem__")
            return found and self.method(found.value, kinds[1:], {})
        if isinstance(first, types.RangeType) and function is operator.getitem:
            return self.function(defaults.item_of_range, kinds, {})
        return self._indexed(function, kinds) if isinstance(first, OneOf) else None

    def _indexed(self, function: Any, kinds: Kinds) -> Plan:
        if function is not len and isinstance(kinds[1], types.IntegerLiteral):
            return self.function(defaults.getter(f"[{kinds[1].literal_value}]"), kinds[:1], {})
        return self.function(defaults.length if function is len else defaults.item_at, kinds, {})

    def method(self, method: Method, kinds: Kinds, keywords: dict[str, Any]) -> Plan:
        owner, name = method.owner, method.member
        if isinstance(owner, OneOf):
            caller = defaults.caller(name, len(kinds), tuple(keywords))
            return self.function(caller, (owner, *kinds, *keywords.values()), {})
        cls = getattr(owner, "cls", object)
        given = (owner, *kinds)
        of_interface = any(issubclass(cls, k) and hasattr(k, name) for k in (*_MODEL, Search))
        if of_interface or name == "offer":  # None is never a move or a solution.
            if types.none in given:
                raise refusal(f"{name} is given None, as apply returns, or a method without return")
            given = tuple(map(required, given))
        numbers = isinstance(given[-1], types.List) and given[-1].dtype in types.integer_domain
        if of_interface and name == "remove" and numbers:
            return _unwrapped(self.function(defaults.remove_listed, given, {}), (owner, *kinds))
        watched = self._watched and not issubclass(cls, _MODEL) and isinstance(owner, Object)
        if issubclass(cls, Search) and name == "improve":
            watched = not counts_itself(method.home)
        plan = self.function(method.function, given, keywords, watched)
        if of_interface and name in _GIVE_MOVES:
            plan = _as_moves(plan, method.function)
        if self._watched and any(issubclass(cls, k) and name in n for k, n in PRICING.items()):
            plan = _counted(plan, name)
        return _unwrapped(plan, (owner, *kinds)) if given != (owner, *kinds) else plan

    def function(
        self, function: Any, kinds: Kinds, keywords: dict[str, Any], watched: bool | None = None
    ) -> Plan:
        """The plan's values are the arguments', and then the keywords'."""
        watched = self._watched if watched is None else watched
        every = (*kinds, *keywords.values())
        places = [_Place(index) for index in range(len(every))]
        try:
            named = dict(zip(keywords, places[len(kinds) :], strict=True))
            bound = inspect.signature(function).bind(*places[: len(kinds)], **named)
        except TypeError as error:
            name = function.__name__.lstrip("_").replace("written", "the constructor")
            raise refusal(f"{name}, in compiled code: {error}") from None
        bound.apply_defaults()
        sources = list(bound.arguments.values())
        typed = tuple(_kind(source, every) for source in sources)
        if inspect.isgeneratorfunction(function):
            function = defaults.collector(function)
        plan = self._direct(function, typed, watched)

        def arrange(lower: Any, values: list[Any]) -> list[Any]:
            pairs = zip(sources, typed, strict=True)
            return [_given(lower, source, kind, every, values) for source, kind in pairs]

        return _adapted(plan, arrange)

    def _direct(self, function: Any, kinds: Kinds, watched: bool) -> Plan:
        if any(isinstance(kind, OneOf) for kind in kinds):
            return choosing.dispatch(kinds, lambda each: self._direct(function, each, watched))
        routine = self._program.routine(function, kinds, watched)
        result = types.unliteral(routine.result)
        return Plan(result, lambda low, v: low.cast(low.call(routine, v), routine.result, result))

    def attribute(self, owner: Any, name: str) -> Plan | None:
        if isinstance(owner, types.Optional) and isinstance(owner.type, Kind):
            plan = self.attribute(owner.type, name)
            return plan and _unwrapped(plan, (owner,))
        if isinstance(owner, Static):
            raise refusal(f"compiled code cannot read {name} of {owner.label}")
        if (found := member(owner, name)) is None:
            return None
        role, value = found
        plan = self._member(getattr(owner, "owner", owner), name, role, value)
        if isinstance(owner, Method):
            return _adapted(plan, lambda low, v: [low.builder.extract_value(v[0], 0)])
        return plan

    def _member(self, owner: Any, name: str, role: str, value: Any) -> Plan:
        if role == "method":
            return _bind(value)
        if role == "property":
            return self.function(value, (owner,), {}, False)
        if role == "constant":
            return self.function(defaults.constant(owner.cls, name), (), {})
        return Plan(
            value,
            lambda low, v: low.owned(
                value, memory.read(low.context, low.builder, owner, v[0], name)
            ),
        )

    def assignment(self, owner: Any, name: str, kind: Any) -> Plan | None:
        record = required(owner)
        if isinstance(record, Held):
            raise refusal(
                f"{record.label}.{name} cannot be assigned, as problems and parts do not change; "
                "keep it in the solution, or in a variable"
            )
        if not isinstance(record, Record):
            return None
        member(record, name)
        field = record.fields.get(name)
        if isinstance(field, types.Integer) and isinstance(kind, types.Float):
            raise Widen(record.cls, name)
        if isinstance(field, types.Boolean) and isinstance(kind, types.Number):
            field = None
        held = self.function(defaults.contiguous, (required(kind),), {})
        if field is None or not cpu_target.typing_context.can_convert(held.result, field):
            was = _what(record.fields.get(name))
            raise refusal(f"{record.label}.{name} is a {was}, and cannot become a {_what(kind)}")

        def emit(lower: Any, values: list[Any]) -> None:
            context, builder = lower.context, lower.builder
            new = held.emit(lower, [lower.cast(values[1], kind, required(kind))])
            target = lower.cast(values[0], owner, record)
            old = memory.read(context, builder, record, target, name)
            memory.write(
                context, builder, record, target, name, lower.cast(new, held.result, field)
            )
            context.nrt.decref(builder, field, old)

        return Plan(types.none, emit)


class _Place(int):
    """The index of a given argument."""


def _kind(source: Any, every: Kinds) -> Any:
    if isinstance(source, _Place):
        kind = every[source]
        return kind if isinstance(kind, types.StringLiteral) else types.unliteral(kind)
    if isinstance(source, tuple) and all(isinstance(each, _Place) for each in source):
        return types.BaseTuple.from_types([_kind(each, every) for each in source])
    if isinstance(source, FunctionType | dict):
        return Static(source)
    if isinstance(source, str):
        return types.literal(source)
    return cpu_target.typing_context.resolve_value_type(source)


def _given(lower: Any, source: Any, kind: Any, every: Kinds, values: list[Any]) -> Any:
    if isinstance(source, _Place):
        return lower.cast(values[source], every[source], kind)
    if isinstance(source, tuple) and all(isinstance(each, _Place) for each in source):
        items = [_given(lower, s, k, every, values) for s, k in zip(source, kind, strict=True)]
        return lower.context.make_tuple(lower.builder, kind, items)
    return lower.constant(kind, source)


def _adapted(plan: Plan, arrange: Any) -> Plan:
    return Plan(plan.result, lambda lower, values: plan.emit(lower, arrange(lower, values)))


def _unwrapped(plan: Plan, kinds: Kinds) -> Plan:
    """`plan` takes values where these may be None, which raises a TypeError as in Python."""

    def arrange(lower: Any, values: list[Any]) -> list[Any]:
        pairs = zip(values, kinds, strict=False)
        return [lower.cast(v, kind, required(kind)) for v, kind in pairs] + values[len(kinds) :]

    return _adapted(plan, arrange)


def _bind(method: Method) -> Plan:
    def emit(lower: Any, values: list[Any]) -> Any:
        empty = lower.context.get_constant_null(method)
        return lower.owned(method, lower.builder.insert_value(empty, values[0], 0))

    return Plan(method, emit)


def _counted(plan: Plan, name: str) -> Plan:
    def emit(lower: Any, values: list[Any]) -> Any:
        result, builder, count = plan.emit(lower, values), lower.builder, WORD(1)
        if name == "deltas":
            size = lower.context.get_function(len, types.int64(plan.result[1]))
            count = size(builder, [builder.extract_value(result, 1)])
        state = memory.constant(builder, values[0], 0, memory.POINTER)
        running.add_evaluations(builder, state, count)
        return result

    return Plan(plan.result, emit)


def _move_kind(kind: Any, where: Any = None) -> Any:
    """Moves of one size have one type, whichever arrays their numbers came from."""
    if "unicode" in str(types.unliteral(kind)) or "Literal[str]" in str(kind):
        raise refusal(
            "a move or an element is an integer or a tuple of integers, not a string; "
            "number the kinds of move",
            where,
        )
    if isinstance(kind, types.Optional):
        return types.Optional(_move_kind(kind.type))
    if isinstance(kind, types.BaseTuple) and (count := count_of_integers(kind)) is not None:
        return types.UniTuple(types.int64, count) if count else Few(1)
    return types.int64 if isinstance(kind, types.Integer) else kind


def _as_moves(plan: Plan, function: Any) -> Plan:
    kind = _move_kind(plan.result, last_line(function))
    return Plan(kind, lambda low, values: low.cast(plan.emit(low, values), plan.result, kind))


def _plan_move(given: Any) -> Plan:
    kind = _move_kind(given)
    return Plan(kind, lambda low, values: low.owned(kind, low.cast(values[0], given, kind)))


AS_MOVE = Primitive(_plan_move)


def _stored(kind: Any, floating: bool) -> Any:
    """The type of a field that is given a `kind`, as `shapes.pack` would find it; None if none."""
    kind = required(kind)
    if isinstance(kind, types.Boolean):
        return types.float64 if floating else types.boolean
    if isinstance(kind, types.Integer | types.Float):
        return types.float64 if floating or isinstance(kind, types.Float) else types.int64
    if isinstance(kind, types.BaseTuple):
        items = [_stored(item, False) for item in kind]
        cls = getattr(kind, "instance_class", None)
        return None if None in items else types.BaseTuple.from_types(items, cls)
    return kind if isinstance(kind, types.Array | Record | types.NoneType) else None


def _what(kind: Any) -> str:
    known = {types.DictType: "dict", types.List: "list", types.Set: "set", types.NoneType: "None"}
    found = (name for cls, name in known.items() if isinstance(kind, cls))
    if isinstance(kind, types.Array):
        return f"{kind.ndim}-D array of {kind.dtype}"
    return next(found, getattr(kind, "label", str(kind and types.unliteral(kind))))
