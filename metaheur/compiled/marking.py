"""`jit`: the mark, and the door from Python into machine code."""

from __future__ import annotations

import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from metaheur.compiled.bridge import PLAIN, Bridge
from metaheur.compiled.shapes import MARK
from metaheur.engine.run import Run, workings
from metaheur.errors import ConfigError
from metaheur.interfaces.search import Search

T = TypeVar("T", bound=Callable[..., Any])


def jit(marked: T, /) -> T:
    """Let a problem or a part run as machine code. The class stays ordinary Python.

    A search is compiled, with all that it calls, if the problem and all its parts are marked. An
    unmarked subclass is plain Python, and so is everything under `METAHEUR_JIT=0`.

    A function or a method that takes the `run` can be marked too. Plain Python that calls it then
    enters machine code there, as an algorithm does for its inner loop.
    """
    if isinstance(marked, FunctionType):
        return cast(T, _door(marked))
    if not isinstance(marked, type):
        raise ConfigError(f"@jit marks a class or a function, not {marked!r:.60}")
    setattr(marked, MARK, True)
    if issubclass(marked, Search):
        home = next(cls for cls in marked.__mro__ if "improve" in vars(cls))
        improve = vars(home)["improve"]
        if not hasattr(improve, "plain") and home is not Search:
            marked.counts = vars(home).get("counts", False)
            marked.improve = _door(improve)  # type: ignore[method-assign]
    return cast(T, marked)


def _door(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def door(*arguments: Any, **keywords: Any) -> Any:
        result = _enter(function, arguments, keywords)
        return function(*arguments, **keywords) if result is PLAIN else result

    door.plain = function  # type: ignore[attr-defined]
    return door


def _enter(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    for run in reversed((*arguments, *keywords.values()) if keywords else arguments):
        if isinstance(run, Run):
            inner = workings(run)
            if inner.bridge is None:
                inner.bridge = Bridge(run)
            return inner.bridge.call(run, function, arguments, keywords)
    return PLAIN
