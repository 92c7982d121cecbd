"""Counts the evaluations of searches and algorithms that do not count their own.

While a run has such a part, the methods that price moves and value solutions are wrapped. Other
runs pay nothing, and compiled code counts the same calls by itself.
"""

from __future__ import annotations

import functools
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

from metaheur.engine.run import Run, workings
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers, walk
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.search import Search

Method = Callable[..., Any]

PRICING = {Neighbourhood: ("delta", "deltas"), Problem: ("objective", "cached_objective")}
"""A call of one of these is an evaluation, or one for each move that it returns."""

_OTHERS = {
    Neighbourhood: ("moves", "apply", "sample", "touches", "violation_delta"),
    Construction: ("start", "candidates", "add", "finish", "reopen", "remove", "related"),
    Problem: ("feasible", "violation"),
}
_DRIVING = {Search: ("improve",), Algorithm: ("run",)}


class _Watch(threading.local):
    run: Run | None = None
    on = False

    def __reduce__(self) -> str:
        return "WATCH"


WATCH = _Watch()
_users: Counter[tuple[type, str]] = Counter()
_lock = threading.Lock()


def counts_itself(cls: type) -> bool:
    """Whether the `improve` or `run` that this very class defines calls `run.count`."""
    return bool(vars(cls).get("counts"))


@contextmanager
def counting(run: Run, algorithm: object) -> Iterator[None]:
    """Count in `run` for those parts of `algorithm` that need it."""
    owners = [workings(run).problem, *walk(algorithm)]
    wrappers = {
        (cls, name): functools.partial(_driving, not counts_itself(cls))
        for cls, name in _defined(owners, _DRIVING)
    }
    if all(counts_itself(cls) for cls, _ in wrappers):
        wrappers = {}
    else:
        wrappers |= {key: functools.partial(_pricing, key[1]) for key in _defined(owners, PRICING)}
        for cls, name in _defined(owners, _OTHERS):
            # Most name no evaluation, and need not pay for hiding one.
            if any("objective" in n or "delta" in n for n in vars(cls)[name].__code__.co_names):
                wrappers[cls, name] = functools.partial(_driving, False)
    before = WATCH.run, WATCH.on
    with _lock:
        for (cls, name), wrap in wrappers.items():
            _users[cls, name] += 1
            if not hasattr(method := vars(cls)[name], "uncounted"):
                wrapper: Any = functools.wraps(method)(wrap(method))
                wrapper.uncounted = method
                setattr(cls, name, wrapper)
    WATCH.run, WATCH.on = run, False
    try:
        yield
    finally:
        WATCH.run, WATCH.on = before
        with _lock:
            for cls, name in wrappers:
                _users[cls, name] -= 1
                if not _users[cls, name]:
                    del _users[cls, name]
                    setattr(cls, name, getattr(vars(cls)[name], "uncounted", vars(cls)[name]))


def _defined(owners: Iterable[object], methods: dict[Any, Any]) -> Iterator[tuple[type, str]]:
    for owner in owners:
        for kind, names in methods.items():
            for name in names if isinstance(owner, kind) else ():
                for cls in type(owner).__mro__ if offers(owner, name) else ():
                    method = vars(cls).get(name)
                    bare = cls is kind and name != "cached_objective" and name != "delta"
                    if isinstance(method, FunctionType) and not bare:
                        yield cls, name


def _driving(watched: bool, method: Method) -> Method:
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        before, WATCH.on = WATCH.on, watched
        try:
            return method(*arguments, **keywords)
        finally:
            WATCH.on = before

    return wrapper


def _pricing(name: str, method: Method) -> Method:
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        watch = WATCH
        if not watch.on or watch.run is None:
            return method(*arguments, **keywords)
        watch.on = False
        try:
            found = method(*arguments, **keywords)
        finally:
            watch.on = True
        watch.run.count(len(found[1]) if name == "deltas" else 1)
        return found

    return wrapper
