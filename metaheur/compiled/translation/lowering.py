"""Emits typed routines as LLVM functions, all into one library."""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir as llvm
from numba.core import cgutils, funcdesc, ir, ir_utils, lowering, types, typing
from numba.core.targetconfig import ConfigStack

from metaheur.compiled.translation import borrowing, memory
from metaheur.compiled.translation.calls import Program
from metaheur.compiled.translation.kinds import Plan, Static
from metaheur.compiled.translation.routines import Routine, flags

# Statements. LLVM decides on a smaller routine with a loop; inlining more only slows compiling.
_MOST_INLINED = 400


class _Descriptor(funcdesc.PythonFunctionDescriptor):  # type: ignore[misc]
    """The routines of a library share the constants of its entry."""

    env_name = ""


class Library:
    """Attributes:
    native: numba's library.
    entry: The lowerer of the routine that Python calls.
    """

    def __init__(self, program: Program, entry: Routine) -> None:
        self.program = program
        typed = [each for each in program.routines.values() if isinstance(each, Routine)]
        self.changing = borrowing.rebound(typed)
        self.native = entry.context.codegen().create_library(entry.code.func_id.func_qualname)
        self.native.enable_object_caching()
        self._descriptors: dict[Routine, Any] = {}
        self._sizes: dict[Routine, int] = {}
        self._shared = self._describe(entry, funcdesc.PythonFunctionDescriptor)
        self._environment = lowering.Environment.from_fndesc(self._shared)
        with ConfigStack().enter(flags()), entry.context.push_code_library(self.native):
            self.entry = _Lowerer(self, entry, self._shared)
            self.entry.lower()
            self.entry.create_cpython_wrapper(release_gil=True)
        for descriptor in self._descriptors.values():
            self.native.get_function(descriptor.mangled_name).linkage = "internal"

    def lowered(self, routine: Routine) -> tuple[Any, int]:
        """Its descriptor, and how many statements it adds to a caller."""
        if routine not in self._descriptors:
            descriptor = self._descriptors[routine] = self._describe(routine, _Descriptor)
            descriptor.env_name = self._shared.env_name
            lowerer = _Lowerer(self, routine, descriptor)
            lowerer.lower()
            self._sizes[routine] = lowerer.size if lowerer.inlined else 1
        return self._descriptors[routine], self._sizes[routine]

    def _describe(self, routine: Routine, cls: Any) -> Any:
        self.native._reload_init.update(routine.reload)
        return cls.from_specialized_function(
            routine.code,
            routine.types,
            routine.result,
            routine.signatures,
            mangler=routine.context.mangler,
            inline=False,
            noalias=False,
            abi_tags=(),
        )


class _Lowerer(lowering.Lower):  # type: ignore[misc]
    def __init__(self, library: Library, routine: Routine, descriptor: Any) -> None:
        super().__init__(routine.context, library.native, descriptor, routine.code, metadata={})
        self.program, self._all, self._routine = library.program, library, routine
        self._planner = routine.planner
        self._borrowed = borrowing.borrowed(routine, library.changing)
        self._counting = True
        self.size = sum(not isinstance(each, ir.Del) for each in routine.statements())
        self.inlined = False

    def cast(self, value: Any, source: Any, target: Any) -> Any:
        if value is None:
            return self.context.get_dummy_value()
        return self.context.cast(self.builder, value, source, target)

    def owned(self, kind: Any, value: Any) -> Any:
        self.context.nrt.incref(self.builder, kind, value)
        return value

    def constant(self, kind: Any, value: Any) -> Any:
        if isinstance(kind, Static):
            return self.context.get_dummy_value()
        return self.context.get_constant_generic(self.builder, kind, value)

    def is_present(self, kind: Any, value: Any) -> Any:
        if not isinstance(kind, types.Optional):
            return cgutils.true_bit
        return cgutils.as_bool_bit(
            self.builder, self.context.make_helper(self.builder, kind, value).valid
        )

    def call(self, routine: Routine, values: list[Any]) -> Any:
        descriptor, size = self._all.lowered(routine)
        self.size += size
        signature = typing.signature(routine.result, *routine.kinds)
        return self.context.call_internal(self.builder, descriptor, signature, values)

    def _follow(self, plan: Plan, values: list[Any], result: Any) -> Any:
        return self.cast(plan.emit(self, values), plan.result, result)

    def _operands(self, variables: list[Any]) -> tuple[tuple[Any, ...], list[Any]]:
        names = [variable.name for variable in variables]
        return tuple(map(self.typeof, names)), list(map(self.loadvar, names))

    def lower_call(self, result: Any, call: Any) -> Any:
        kinds, values = self._operands([call.func, *call.args])
        if call.vararg:
            (packed,), (value,) = self._operands([call.vararg])
            kinds += tuple(packed)
            values += cgutils.unpack_tuple(self.builder, value, len(packed))
        keywords = dict(call.kws)
        named, more = self._operands(list(keywords.values()))
        plan = self._planner.call(kinds[0], kinds[1:], dict(zip(keywords, named, strict=True)))
        return (
            self._follow(plan, values + more, result) if plan else super().lower_call(result, call)
        )

    def lower_getitem(self, result: Any, item: Any, owner: Any, index: Any, signature: Any) -> Any:
        kinds, values = self._operands([owner, index])
        if plan := self._planner.call(operator.getitem, kinds, {}):
            return self._follow(plan, [None, *values], result)
        return super().lower_getitem(result, item, owner, index, signature)

    def lower_expr(self, result: Any, expression: Any) -> Any:
        if isinstance(result, Static) and expression.op == "getattr":
            return self.context.get_dummy_value()
        if expression.op == "getattr":
            (kind,), values = self._operands([expression.value])
            if plan := self._planner.attribute(kind, expression.attr):
                return self._follow(plan, values, result)
        if expression.op == "binop" and expression.fn is operator.matmul:
            kinds, values = self._operands([expression.lhs, expression.rhs])
            if plan := self._planner.call(operator.matmul, kinds, {}):
                return self._follow(plan, [None, *values], result)
        return super().lower_expr(result, expression)

    def lower_assign(self, kind: Any, assignment: Any) -> Any:
        if isinstance(kind, Static) and not isinstance(assignment.value, ir.Expr):
            return self.context.get_dummy_value()
        value = super().lower_assign(kind, assignment)
        if assignment.target.name in self._borrowed:
            self.context.nrt.decref(self.builder, kind, value)  # LLVM cancels it with the incref.
        return value

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.SetAttr):
            kinds, values = self._operands([statement.target, statement.value])
            if plan := self._planner.assignment(kinds[0], statement.attr, kinds[1]):
                if not borrowing.in_place(self._routine, statement):
                    plan.emit(self, values)
                return
        super().lower_inst(statement)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        self._counting = name not in self._borrowed
        super().storevar(value, name, argidx)
        self._counting = True

    def delvar(self, name: str) -> None:
        self._counting = name not in self._borrowed
        super().delvar(name)
        self._counting = True

    def decref(self, kind: Any, value: Any) -> None:
        if self._counting:
            super().decref(kind, value)

    def post_lower(self) -> None:
        super().post_lower()
        manager, kinds = self.context.data_model_manager, self._routine.types
        allocates = any(
            manager[kinds[each.target.name]].contains_nrt_meminfo()
            and isinstance(kinds[each.target.name], types.Array | types.List)
            and getattr(each.value, "op", "") in ("call", "binop", "arrayexpr", "build_list")
            for each in self._routine.statements()
            if isinstance(each, ir.Assign)
        )
        loops = bool(ir_utils.compute_cfg_from_blocks(self._routine.code.blocks).loops())
        self.inlined = not (allocates or loops) and self.size <= _MOST_INLINED
        if self.inlined:
            self.function.attributes.add("alwaysinline")
        elif allocates or self.size > _MOST_INLINED:
            self.function.attributes.add("noinline")
        for block in self.function.blocks:
            for each in block.instructions:
                if isinstance(each, llvm.StoreInstr) and "tbaa" not in each.metadata:
                    numbers = llvm.IntType | llvm.DoubleType | llvm.FloatType
                    if isinstance(each.operands[0].type, numbers):
                        memory.tag(each, "data")
