"""`kernel`: numba's `njit` with a cache that can be trusted, kept off the run's clock."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numba
import numpy as np
from numba.core import caching, entrypoints, event, types
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from metaheur.clock import CLOCK
from metaheur.compiled import store
from metaheur.compiled.fingerprints import fingerprint

F = TypeVar("F", bound=Callable[..., Any])

_LATE_SYMBOLS = b"_numba_hashsecret", b"numba_xx", b"numba_ez", b"numba_raw", b"numba.npymath"


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(**options: Any) -> Callable[[F], F]: ...
def kernel(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """Compile a function with numba at its first call; `options` are those of `numba.njit`.

    The machine code is cached in the user's cache folder (or `NUMBA_CACHE_DIR`), so a read-only
    install works. Unlike numba's own cache, this one notices an edit to any function or constant
    that the kernel reaches. A kernel that takes a function as an argument is never cached, and
    `fastmath` assumes that nothing is infinite.
    """

    def decorate(function: F) -> F:
        dispatcher = numba.njit(**{**options, "cache": False})(function)
        if options.get("cache", True) and hasattr(dispatcher, "_cache"):
            dispatcher._cache = _Cache(dispatcher)
        return cast(F, dispatcher)

    return decorate if function is None else decorate(function)


class _Cache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._source = dispatcher.py_func.__code__.co_filename

    def load_overload(self, signature: Any, context: Any) -> Any:
        key = self._key(signature)
        found = store.load(key, self._source) if key else None
        if found is None:
            announce()
            return None
        return rebuild(found, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if (key := self._key(signature)) and can_keep(compiled):
            store.save(key, self._source, compiled._reduce())

    def _key(self, signature: Any) -> str | None:
        kinds = getattr(signature, "args", signature)
        text = str(signature)
        if " at 0x" in text or any(isinstance(kind, types.Callable) for kind in kinds):
            return None
        classes = [getattr(kind, "instance_class", None) for kind in kinds]
        function = self._dispatcher.py_func
        name = function.__module__, function.__qualname__
        return store.key_of(name, text, fingerprint(self._dispatcher, classes, members=()))


def can_keep(compiled: Any) -> bool:
    """Not if it holds an address of this process, as for a constant array above a megabyte."""
    return not (compiled.lifted or compiled.library.has_dynamic_globals)


def rebuild(reduced: Any, context: Any) -> Any:
    """numba would first import all that compiling could need: a quarter of a short run's time."""
    rtsys.initialize(context)
    if any(symbol in reduced[0][2][0] for symbol in _LATE_SYMBOLS):
        context.refresh()
    return CompileResult._rebuild(context, *reduced)


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """numba holds its compiler lock both to compile and to load from the cache."""

    def on_start(self, _: object) -> None:
        CLOCK.pause()

    def on_end(self, _: object) -> None:
        CLOCK.resume()


@functools.cache
def announce() -> None:
    logging.getLogger("metaheur").info("Compiling; later runs load the machine code at once.")


# numba would leave these imports to the first call of a kernel, which is on the clock.
entrypoints.init_all()
numba.typeof(np.empty(0))
event.register("numba:compiler_lock", _StopTheClock())
