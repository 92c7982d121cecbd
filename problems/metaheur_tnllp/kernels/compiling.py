"""Three ways to compile a kernel, which together keep the first start short.

Each is compiled or loaded when a run first needs it, after the shared kernels that it calls.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic, is_jitted

from metaheur import ConfigError
from metaheur.compiled import kernel
from metaheur_tnllp.kernels.bundle import Bundle

F = TypeVar("F", bound=Callable[..., Any])

_shared: dict[str, Any] = {}  # By symbol.
_callees: dict[Any, list[Any]] = {}
_addresses: dict[str, int] = {}


def _lean(**options: bool) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        dispatcher: Any = kernel(error_model="numpy", **options)(function)
        named = [function.__globals__.get(name) for name in function.__code__.co_names]
        _callees[dispatcher] = [k for k in named if isinstance(k, types.ExternalFunction)]
        _callees[dispatcher] += [
            k for kin in filter(is_jitted, named) for k in _callees.get(kin, ())
        ]
        if is_jitted(dispatcher):
            dispatcher.compile = partial(_compile, dispatcher)
        return cast(F, dispatcher)

    return decorate


def _compile(dispatcher: Any, signature: Any) -> Any:
    link(dispatcher)
    return type(dispatcher).compile(dispatcher, signature)


entry = _lean()
"""For a kernel that Python calls."""

inner = _lean(no_cpython_wrapper=True)
"""For a small one that only kernels call. numba compiles it again into each of its callers."""


def sharing(bundle: type[Bundle]) -> Callable[[F], F]:
    """For a large one that many kernels call: it is compiled once, and they call its address.

    It takes the `bundle` and numbers, as annotated, and cannot raise. It must be defined or
    imported before its callers, for `link` to find it.
    """
    known = {
        bundle.__name__: bundle._numba_type_,
        "int": types.int64,
        "float": types.float64,
        "None": types.none,
    }

    def share(function: F) -> F:
        *arguments, result = (known[hint] for hint in function.__annotations__.values())
        symbol = f"{function.__module__}.{function.__name__}"
        _shared[symbol] = _lean(no_cpython_wrapper=True)(function)
        return cast(F, types.ExternalFunction(symbol, result(*arguments)))

    return share


def link(caller: Any) -> None:
    """Compile or load the shared kernels that a kernel calls, itself or through inner ones."""
    if not is_jitted(caller):
        raise ConfigError("TNLLP's kernels run only as machine code; unset NUMBA_DISABLE_JIT")
    for called in _callees[caller]:
        address(called)


def address(function: Any) -> int:
    """Where a shared kernel is, for `call`."""
    symbol = function.symbol
    if symbol not in _addresses:
        found = types.CompileResultWAP(_shared[symbol].get_compile_result(function.sig)).address
        binding.add_symbol(symbol, found)
        _addresses[symbol] = found
    return _addresses[symbol]


def _typed_call(_: Any, target: Any, bundle: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [value.type for value in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.float64(types.int64, bundle, types.int64, types.int64), emit


call: Callable[[int, Any, int, int], float] = intrinsic(_typed_call)
"""In a kernel, call the shared kernel `(bundle, int, int) -> float` at an address.

One compiled loop thus serves all neighbourhoods; numba would not cache it with a function argument.
"""
