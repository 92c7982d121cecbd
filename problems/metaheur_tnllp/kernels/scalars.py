"""`min`, `max` and `int` for kernels, as single instructions.

numba compiles its own as functions, again for each type and each literal, and links them into
every caller: a twentieth of the first start.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import lower_builtin, type_callable


def lesser(a: Any, b: Any) -> Any:
    return min(a, b)


def greater(a: Any, b: Any) -> Any:
    return max(a, b)


def whole(number: Any) -> int:
    return int(number)


def _choice(function: Callable[[Any, Any], Any], comparison: str) -> None:
    def typer(context: Any) -> Any:
        def common(a: Any, b: Any) -> Any:
            kind = context.unify_types(types.unliteral(a), types.unliteral(b))
            return kind(kind, kind)

        return common

    def emit(_: Any, builder: Any, signature: Any, values: Any) -> Any:
        real = isinstance(signature.return_type, types.Float)
        compare, (a, b) = builder.fcmp_ordered if real else builder.icmp_signed, values
        return builder.select(compare(comparison, b, a), b, a)

    type_callable(function)(typer)
    lower_builtin(function, types.Number, types.Number)(emit)


_choice(lesser, "<")
_choice(greater, ">")
type_callable(whole)(lambda _: lambda number: types.int64(types.int64))  # The call converts.
lower_builtin(whole, types.int64)(lambda _, __, ___, values: values[0])
