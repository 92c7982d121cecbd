"""Joins each generator to the loop that takes its items, which leaves plain nested loops."""

from __future__ import annotations

import inspect
import itertools
import operator
from types import CellType, FunctionType
from typing import Any
from weakref import ref

from numba.core import bytecode, cpu, interpreter, ir, ir_utils, postproc
from numba.core.inline_closurecall import InlineClosureCallPass, inline_closure_call

from metaheur.compiled.translation import defaults
from metaheur.compiled.translation.folding import Fact, Parent, fold
from metaheur.compiled.translation.kinds import OWNER, Method
from metaheur.compiled.translation.messages import refusal

_MOST_GENERATORS = 64
_serials = itertools.count()


def simplified(function: Any, kinds: tuple[Any, ...], as_move: object) -> Any:
    """numba's IR of `function`, folded and fused. What `moves` yields passes through `as_move`."""
    code = _read(function)
    for _ in range(_MOST_GENERATORS):
        facts = fold(code, kinds)
        code._definitions = ir_utils.build_definitions(code.blocks)
        calls = [
            (block, statement)
            for block in code.blocks.values()
            for statement in block.find_insts(ir.Assign)
            if getattr(statement.value, "op", "") == "call"
            and facts.get(id(statement), Fact("", None)).role in ("generator", "reduction")
        ]
        if not calls:
            _drop_unused(code, facts)
            return code
        for block, call in calls:
            if facts[id(call)].role == "reduction":
                _inline(code, block, call, facts[id(call)].about)
                break
            if (header := _loop_over(code, call.target)) is not None:
                _Fusion(code, block, call, facts, as_move).join(header)
                break
        else:
            _collect(code, *calls[-1])
    raise refusal("a generator that calls itself cannot be compiled; write it as a loop", function)


class _Interpreter(interpreter.Interpreter):  # type: ignore[misc]
    def _remove_unused_temporaries(self) -> None:
        """numba's own drops a variable that `f(name := value)` still needs."""
        targets = {id(each): each.target for each in self.current_block.find_insts(ir.Assign)}
        super()._remove_unused_temporaries()
        body = self.current_block.body
        for index in reversed(range(len(body))):
            old = targets.get(id(body[index]))
            if old is None or old.name == body[index].target.name:
                continue
            if any(old in _used(later) for later in body[index + 1 :]):
                body.insert(index + 1, ir.Assign(body[index].target, old, body[index].loc))
                self.definitions[old.name] = [body[index].target]


def _read(function: Any) -> Any:
    identity = bytecode.FunctionIdentity.from_function(function)
    code = _Interpreter(identity).interpret(bytecode.ByteCode(func_id=identity))
    postproc.PostProcessor(code).run()
    hidden = []  # numba would take a generator expression for a closure to inline, and fail.
    for block in code.blocks.values():
        for made in block.find_exprs("make_function"):
            if made.code.co_flags & inspect.CO_GENERATOR:
                hidden.append(made)
                made.op, made._kws["space"] = "generator_expression", ref(function)
    InlineClosureCallPass(code, cpu.ParallelOptions(False), {}, True).run()
    for made in hidden:
        made.op = "make_function"
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    for block in code.blocks.values():
        block.body = [each for each in block.body if not isinstance(each, ir.Del)]
        parents = set()
        for each in block.find_insts(ir.Assign):
            if isinstance(each.value, ir.Global) and each.value.value is super:
                each.value = ir.Global("super", Parent(cells["__class__"].cell_contents), each.loc)
                parents.add(each.target.name)
            elif getattr(each.value, "op", "") == "call" and each.value.func.name in parents:
                each.value.args = [block.scope.get_exact(code.arg_names[0])]
    return code


def _users(code: Any, variable: Any) -> list[tuple[int, Any]]:
    return [
        (label, statement)
        for label, block in code.blocks.items()
        for statement in block.body
        if any(used.name == variable.name for used in _used(statement))
    ]


def _used(statement: Any) -> list[Any]:
    if not isinstance(statement, ir.Assign):
        return list(statement.list_vars())
    value = statement.value
    return [value] if isinstance(value, ir.Var) else getattr(value, "list_vars", list)()


def _loop_over(code: Any, variable: Any) -> tuple[int, list[Any]] | None:
    """The header of the one loop that takes `variable`, and the `getiter`s on the way there."""
    names, waiting, headers, between = {variable.name}, [variable], [], []
    while waiting:
        for label, user in _users(code, waiting.pop()):
            value = user.value if isinstance(user, ir.Assign) else None
            operation = "copy" if isinstance(value, ir.Var) else getattr(value, "op", None)
            if operation == "iternext":
                headers.append(label)
            elif operation not in ("copy", "getiter"):
                return None
            elif user.target.name not in names:
                names.add(user.target.name)
                waiting.append(user.target)
                between += [user] * (operation == "getiter")
    sources = [value for name in names - {variable.name} for value in code._definitions[name]]
    if any(isinstance(v, ir.Var) and v.name not in names for v in sources):
        return None
    alone = len(code._definitions[variable.name]) == 1
    return (headers[0], between) if len(headers) == 1 and alone else None


def _collect(code: Any, block: Any, call: Any) -> None:
    """Make a list of a generator's items, by a loop that it can then be fused with."""
    items = _variable(block, call.loc)
    block.body.insert(_index(block, call), ir.Assign(call.value, items, call.loc))
    call.value = ir.Expr.call(call.value.func, [items], (), call.loc)
    _inline(code, block, call, defaults.to_list)


def _index(block: Any, statement: Any) -> int:
    return next(index for index, each in enumerate(block.body) if each is statement)


def _inline(code: Any, block: Any, call: Any, function: Any) -> None:
    code._definitions = ir_utils.build_definitions(code.blocks)
    inline_closure_call(code, {}, block, _index(block, call), function)
    for each in code.blocks.values():
        each.body = [statement for statement in each.body if not isinstance(statement, ir.Del)]


def _variable(block: Any, place: Any, name: str = "$fused") -> Any:
    return block.scope.define(f"{name}.fused{next(_serials)}".replace(".", "·"), place)


def _drop_unused(code: Any, facts: dict[int, Fact]) -> None:
    """What was only there to be folded, such as a loop over nothing, may not even have a type."""
    while True:
        used = {v.name for block in code.blocks.values() for s in block.body for v in _used(s)}
        dropped = False
        for block in code.blocks.values():
            for each in list(block.find_insts(ir.Assign)):
                value, role = each.value, facts.get(id(each), Fact("", None)).role
                idle = isinstance(value, ir.Const | ir.Global | ir.FreeVar | ir.Var)
                idle |= role in ("items", "closure", "names", "numpy")
                if getattr(value, "op", "") == "pair_first":
                    idle = True
                if idle and each.target.name not in used and each.target.name.startswith("$"):
                    block.body = [other for other in block.body if other is not each]
                    dropped = True
        if not dropped:
            code._definitions = ir_utils.build_definitions(code.blocks)
            return


class _Fusion:
    def __init__(
        self, code: Any, block: Any, call: Any, facts: dict[int, Fact], as_move: object
    ) -> None:
        self._code, self._block, self._call = code, block, call
        self._before: list[Any] = []
        generator, expression = facts[id(call)].about, call.value
        given, free = list(expression.args), {}
        if isinstance(generator, ir.Expr):
            inner = _read(_as_function(generator))
            closure = code.get_definition(generator.closure).items if generator.closure else ()
            free, arguments = dict(enumerate(closure)), given
        else:
            inner = _read(generator)
            callee = code.get_definition(expression.func)
            if getattr(callee, "op", "") == "getattr" and self._is_method(callee, facts):
                owner = ir.Expr.call(self._bound(OWNER), [expression.func], (), call.loc)
                given.insert(0, owner)
            arguments = self._arguments(generator, given, dict(expression.kws))
        self._check = as_move if getattr(generator, "__name__", "") == "moves" else None
        self._blocks = self._adopted(inner, [self._bound(each) for each in arguments], free)

    def _is_method(self, callee: Any, facts: dict[int, Fact]) -> bool:
        statements = (s for b in self._code.blocks.values() for s in b.find_insts(ir.Assign))
        fact = next(facts[id(each)] for each in statements if each.value is callee)
        return isinstance(fact.about, Method)

    def _arguments(self, generator: Any, given: list[Any], keywords: dict[str, Any]) -> list[Any]:
        try:
            bound = inspect.signature(generator).bind(*given, **keywords)
        except TypeError as error:
            raise refusal(f"{generator.__qualname__}: {error}", self._call.loc) from None
        bound.apply_defaults()
        return list(bound.arguments.values())

    def _bound(self, value: Any) -> Any:
        """A variable that is given `value` where the generator is called."""
        place = self._call.loc
        variable = _variable(self._block, place)
        held = value if isinstance(value, ir.Var | ir.Expr) else ir.Global("given", value, place)
        self._before.append(ir.Assign(held, variable, place))
        return variable

    def _adopted(self, inner: Any, arguments: list[Any], free: dict[int, Any]) -> dict[int, Any]:
        offset = max(ir_utils.next_label(), *self._code.blocks) + 1
        blocks: dict[int, Any] = ir_utils.add_offset_to_labels(inner.blocks, offset)
        ir_utils._the_max_label.update(max(blocks))
        names = ir_utils.get_name_var_table(blocks)
        fresh = {name: _variable(self._block, old.loc, name) for name, old in names.items()}
        ir_utils.replace_vars(blocks, fresh)
        for block in blocks.values():
            block.scope = self._block.scope
            for each in block.find_insts(ir.Assign):
                if isinstance(each.value, ir.Arg):
                    each.value = arguments[each.value.index]
                elif isinstance(each.value, ir.FreeVar) and free:
                    each.value = free[each.value.index]
        return blocks

    def join(self, loop: tuple[int, list[Any]]) -> None:
        (label, between), code, call = loop, self._code, self._call
        header = code.blocks[label]
        inside = ir_utils.compute_cfg_from_blocks(code.blocks).dominators()
        index = _index(self._block, call)
        self._block.body[index:index] = self._before
        for each in (call, *between):
            each.value = ir.Const(None, each.loc)
        start, state = min(self._blocks), _variable(header, header.loc)
        resumes = self._cut_at_yields(header, state)
        again = self._resumption(header, state, resumes) if resumes else start
        for other, block in code.blocks.items():
            _redirect(block, label, again if label in inside.get(other, ()) else start)
        del code.blocks[label]
        code.blocks.update(self._blocks)

    def _new(self, header: Any, body: list[Any]) -> int:
        label: int = ir_utils.next_label()
        self._blocks[label] = ir.Block(header.scope, header.loc)
        self._blocks[label].body = body
        return label

    def _cut_at_yields(self, header: Any, state: Any) -> list[int]:
        """A yield now leads into the loop's body, and a return out of the loop."""
        resumes: list[int] = []
        waiting = list(self._blocks.values())
        for block in waiting:
            for index, each in enumerate(block.body):
                place = each.loc
                if isinstance(each, ir.Return):
                    block.body[index - 1 :] = _instead_of(header, None)
                elif isinstance(getattr(each, "value", None), ir.Yield):
                    item, rest = each.value.value, block.body[index:]
                    each.value = ir.Const(None, place)
                    block.body[index:] = [ir.Assign(ir.Const(len(resumes), place), state, place)]
                    if self._check:
                        check = _variable(header, place)
                        block.append(ir.Assign(ir.Global("move", self._check, place), check, place))
                        moved = ir.Expr.call(check, [item], (), place)
                        block.append(ir.Assign(moved, item := _variable(header, place), place))
                    block.body += _instead_of(header, item)
                    resumes.append(self._new(header, rest))
                    waiting.append(self._blocks[resumes[-1]])
                    break
        return resumes

    def _resumption(self, header: Any, state: Any, resumes: list[int]) -> int:
        label, place = resumes[0], header.loc
        for number, resume in enumerate(resumes[1:], 1):
            constant, test = _variable(header, place), _variable(header, place)
            body = [
                ir.Assign(ir.Const(number, place), constant, place),
                ir.Assign(ir.Expr.binop(operator.eq, state, constant, place), test, place),
                ir.Branch(test, resume, label, place),
            ]
            label = self._new(header, body)
        return label


def _instead_of(header: Any, item: Any) -> list[Any]:
    """What a loop's header does when it gets `item`, or none."""
    body, absent = [], set()
    for each in header.body[:-1]:
        operation = getattr(each.value, "op", None)
        gone = isinstance(each.value, ir.Var) and each.value.name in absent
        if operation == "pair_first" and item is not None:
            body.append(ir.Assign(item, each.target, each.loc))
        elif gone or operation in ("iternext", "pair_first", "pair_second"):
            absent.add(each.target.name)
        else:
            body.append(ir.Assign(each.value, each.target, each.loc))
    branch = header.terminator
    return [*body, ir.Jump(branch.falsebr if item is None else branch.truebr, branch.loc)]


def _redirect(block: Any, old: int, new: int) -> None:
    last = block.terminator
    for name in ("target", "truebr", "falsebr"):
        if getattr(last, name, None) == old:
            setattr(last, name, new)


def _as_function(made: Any) -> Any:
    cells = tuple(CellType(None) for _ in made.code.co_freevars)
    return FunctionType(made.code, made.space().__globals__, None, None, cells)
