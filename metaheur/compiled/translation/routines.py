"""One function with the types of its arguments, taken through numba's passes as far as types."""

from __future__ import annotations

from typing import Any, Protocol

from numba.core import compiler, ir, ir_utils, postproc, types, typing
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack
from numba.core.typed_passes import IRLegalization

from metaheur.compiled.translation.kinds import Few, Plan, Static, count_of_integers


class Planner(Protocol):
    """Answers for what numba does not know; None leaves a question to numba."""

    def call(
        self, callee: Any, kinds: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Plan | None: ...
    def attribute(self, owner: Any, name: str) -> Plan | None: ...
    def assignment(self, owner: Any, name: str, kind: Any) -> Plan | None: ...
    def claims(self, value: object) -> bool: ...


def flags() -> Any:
    options = compiler.Flags()
    options.nrt, options.error_model = True, "numpy"
    options.no_cpython_wrapper = options.no_cfunc_wrapper = True
    return options


class Routine:
    """Attributes:
    code: Its IR, ready to be lowered.
    planner: The one that it was typed with.
    """

    def __init__(self, code: Any, kinds: tuple[Any, ...], planner: Planner) -> None:
        self.kinds, self.planner = kinds, planner
        base = compiler.CompilerBase(
            cpu_target.typing_context, cpu_target.target_context, None, kinds, None, flags(), {}
        )
        state = base.state
        state.typingctx = _Context(planner)
        state.func_id, state.func_ir, state.nargs = code.func_id, code, code.arg_count
        state.lifted, state.cr = (), None
        code._reset_analysis_variables()
        code._definitions = ir_utils.build_definitions(code.blocks)
        postproc.PostProcessor(code).run()
        with ConfigStack().enter(state.flags.copy()):
            passes = PassManager("metaheur")
            passes.passes += compiler.DefaultPassBuilder.define_untyped_pipeline(state).passes
            passes.passes += compiler.DefaultPassBuilder.define_typed_pipeline(state).passes
            passes.add_pass(IRLegalization, "ensure that the IR is legal")
            passes.finalize()
            passes.run(state)
        self.code, self.result = state.func_ir, state.return_type
        self.types, self.signatures = state.typemap, state.calltypes
        self.context, self.reload = state.targetctx, state.reload_init

    def statements(self) -> list[Any]:
        return [each for block in self.code.blocks.values() for each in block.body]


class _Context(typing.Context):  # type: ignore[misc]
    """numba's own typing context, with a planner that is asked first."""

    __slots__ = ("_planner",)

    def __init__(self, planner: Planner) -> None:
        object.__setattr__(self, "__dict__", vars(cpu_target.typing_context))
        self._planner = planner

    def resolve_value_type(self, value: Any) -> Any:
        if self._planner.claims(value):
            return Static(value)
        try:
            return super().resolve_value_type(value)
        except ValueError:
            if value is ir.UNDEFINED:
                raise
            return Static(value)

    def resolve_getattr(self, owner: Any, name: str) -> Any:
        plan = None if name == "__call__" else self._planner.attribute(owner, name)
        return plan.result if plan else super().resolve_getattr(owner, name)

    def resolve_setattr(self, owner: Any, name: str, kind: Any) -> Any:
        if self._planner.assignment(owner, name, kind):
            return typing.signature(types.none, owner, kind)
        return super().resolve_setattr(owner, name, kind)

    def resolve_function_type(self, callee: Any, kinds: Any, keywords: Any) -> Any:
        ours = not isinstance(callee, str)  # A string names an operation with a constant index.
        if ours and (plan := self._planner.call(callee, tuple(kinds), dict(keywords))):
            return typing.signature(plan.result, *kinds)
        if isinstance(callee, types.Dispatcher):  # Or each constant would compile a kernel anew.
            kinds = tuple(map(types.unliteral, kinds))
        return super().resolve_function_type(callee, kinds, keywords)

    def resolve_static_getitem(self, value: Any, index: Any) -> Any:
        if isinstance(value, types.Optional):
            return None
        return super().resolve_static_getitem(value, index)

    def unify_pairs(self, first: Any, second: Any) -> Any:
        counts = [count_of_integers(first), count_of_integers(second)]
        if None not in counts and (counts[0] != counts[1] or Few in map(type, (first, second))):
            return Few(max(count or 0 for count in counts))
        return super().unify_pairs(first, second)
