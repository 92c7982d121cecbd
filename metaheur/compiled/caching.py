"""`kernel`: numba's `njit` with a cache that can be trusted, kept off the run's clock."""

from __future__ import annotations

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast, overload

import numba
import numpy as np
from numba.core import entrypoints, event

from metaheur.clock import CLOCK

F = TypeVar("F", bound=Callable[..., Any])

_fingerprints: dict[str, str] = {}


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(**options: Any) -> Callable[[F], F]: ...
def kernel(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """Compile a function with numba at its first call; `options` are those of `numba.njit`.

    The machine code is cached in the user's cache folder (or `NUMBA_CACHE_DIR`), so a read-only
    install works. Unlike numba's own cache, this one notices an edit to a called kernel in
    another file. A kernel that takes a function as an argument is never cached, and `fastmath`
    assumes that nothing is infinite.
    """

    def decorate(function: F) -> F:
        folder = _cache_folder(function)
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or usual)  # Read once, when caching is switched on.
        try:
            return cast(F, numba.njit(**{"cache": bool(folder), **options})(function))
        finally:
            numba.config.CACHE_DIR = usual

    return decorate if function is None else decorate(function)


def _cache_folder(function: Callable[..., Any]) -> Path | None:
    source = Path(function.__code__.co_filename)
    if not source.is_file():
        return None
    fingerprint = _fingerprint(function, source)
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    user = Path(numba.config.CACHE_DIR or home or os.path.expanduser("~/.cache"))
    for root in (user / "metaheur", source.parent / "__pycache__"):
        folder = root.absolute() / f"{source.stem}-{fingerprint}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _fingerprint(function: Callable[..., Any], source: Path) -> str:
    """A hash of the function's module and of what that has imported for its kernels."""
    name = function.__module__
    if name not in _fingerprints:
        digest = hashlib.sha256(source.read_bytes() + name.encode())
        for ingredient in _ingredients(name, function.__globals__):
            digest.update(ingredient.encode())
        _fingerprints[name] = digest.hexdigest()[:16]
    return _fingerprints[name]


def _ingredients(module: str, namespace: dict[str, Any]) -> Iterator[str]:
    for key, value in sorted(namespace.items()):
        if isinstance(value, int | float):
            if key.isupper():
                yield f"{key}={value!r}"
            continue
        origin = value.__name__ if isinstance(value, ModuleType) else None
        origin = origin or getattr(value, "__module__", None)
        if origin == module or origin not in sys.modules:
            continue
        if isinstance(value, type) and issubclass(value, tuple):
            yield repr(getattr(value, "_fields", ()))
        if origin in _fingerprints:
            yield _fingerprints[origin]
        elif isinstance(value, numba.core.dispatcher.Dispatcher):
            called = Path(value.py_func.__code__.co_filename)
            yield _fingerprint(value.py_func, called) if called.is_file() else ""
        elif isinstance(value, FunctionType) and str(origin).split(".")[0] == module.split(".")[0]:
            # The package may have taught numba this function, through an overload or a lowering.
            defined = Path(value.__code__.co_filename)
            yield hashlib.sha256(defined.read_bytes()).hexdigest() if defined.is_file() else ""


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """numba holds its compiler lock both to compile and to load from the cache."""

    def on_start(self, _: object) -> None:
        CLOCK.pause()

    def on_end(self, _: object) -> None:
        CLOCK.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, compilation: Any) -> None:
        if not self.said and compilation.data["dispatcher"].py_func.__module__ in _fingerprints:
            self.said = True
            logging.getLogger("metaheur").info("Compiling kernels; later runs load them at once.")

    def on_end(self, _: object) -> None:
        """There is nothing to add."""


# numba would leave these imports to the first call of a kernel, which is on the clock.
entrypoints.init_all()
numba.typeof(np.empty(0))
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
