"""What an object holds, as a hash that is the same in every process."""

from __future__ import annotations

import copyreg
import functools
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import attrs
import numpy as np

from metaheur.compiled.fingerprints import fingerprint
from metaheur.config.references import is_from_a_file
from metaheur.errors import ConfigError, first_line

_ATOMS = {type(None), bool, int, float, complex, str, bytes}


class Contents:
    """The data in an object, and the user's code among it. What it merely caches is left out.

    Attributes:
        key: Changes with either.
        code: The classes and functions in it that are neither a library's nor ours.
    """

    def __init__(self, value: object) -> None:
        self._code: dict[int, Any] = {}
        self._seen: dict[int, tuple[object, str]] = {}  # The object too, lest its id be reused.
        try:
            self.key = self._of(value)
        except (TypeError, RecursionError) as error:
            raise ConfigError(f"it must pickle, to reach a worker: {first_line(error)}") from error
        self.code = list(self._code.values())

    def _of(self, value: Any) -> str:
        if type(value) in _ATOMS:
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "a loop"
            digest = hashlib.sha256()
            for piece in self._pieces(value):
                digest.update(
                    piece.encode(errors="backslashreplace") if type(piece) is str else piece
                )
                digest.update(b"\0")
            self._seen[id(value)] = value, digest.hexdigest()[:20]
        return self._seen[id(value)][1]

    def _pieces(self, value: Any) -> Iterator[Any]:
        kind = type(value)
        if isinstance(value, type | ModuleType) or _is_function(value):
            yield self._named(value)
        elif kind in (list, tuple):
            flat = _ATOMS.issuperset(map(type, value))
            yield from [repr(value)] if flat else [kind.__name__, *map(self._of, value)]
        elif kind in (set, frozenset):
            yield from ["set", *sorted(map(self._of, value))]
        elif kind is dict:
            yield from ["dict", *sorted(f"{self._of(k)}: {self._of(v)}" for k, v in value.items())]
        elif kind is np.ndarray or isinstance(value, np.generic):
            yield f"{value.dtype} {value.shape}"
            yield self._of(value.tolist()) if value.dtype.hasobject else value.tobytes()
        else:
            yield self._named(kind)
            yield self._of(_state(value))

    def _named(self, thing: Any) -> str:
        if isinstance(thing, ModuleType):
            return thing.__name__
        if not is_users(getattr(thing, "__module__", None)):
            cells = getattr(thing, "__closure__", None) if "<locals>" in thing.__qualname__ else ()
            return f"{thing.__qualname__} {self._of([cell.cell_contents for cell in cells or ()])}"
        self._code[id(thing)] = thing
        return f"{thing.__qualname__} {fingerprint(thing)}"


def is_users(module: str | None) -> bool:
    """Whether a module's code may change from one call to the next, unlike that of a release."""
    top = (module or "builtins").partition(".")[0]
    if top == "__main__" or is_from_a_file(top):
        return True
    if top in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    return not file or not (_is_installed(file) or _is_ours(top, file))


def _is_installed(file: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)


def _is_ours(package: str, file: str) -> bool:
    """In a checkout, where nothing is installed."""
    checkout = Path(__file__).parents[3]
    return package.startswith("metaheur") and any(
        Path(file).is_relative_to(checkout / folder / package)
        for folder in ("", "problems", "plugins")
    )


def _is_function(value: object) -> bool:
    """numba's and functools' wrappers too."""
    if isinstance(value, BuiltinFunctionType):
        return isinstance(value.__self__, ModuleType | None)
    wraps = hasattr(type(value), "__get__") and hasattr(value, "__wrapped__")
    return isinstance(value, FunctionType | np.ufunc) or wraps


def _state(value: Any) -> Any:
    """What pickle would make `value` from."""
    reduce = copyreg.dispatch_table.get(type(value))
    found: Any = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(found, str):
        return found
    padded: list[Any] = [*found, None, None, None]
    make, arguments, state, items, pairs = padded[:5]
    slotted = type(state) is tuple and len(state) == 2 and type(state[1]) is dict
    if slotted and isinstance(state[0], dict | None):
        state = (state[0] or {}) | state[1]
    if type(state) is dict:
        state = {k: item for k, item in state.items() if not _is_cache(type(value), k)} or None
    return [make, arguments, state, list(items or ()), list(pairs or ())]


def _is_cache(cls: type, name: object) -> bool:
    if not isinstance(name, str):
        return False
    if isinstance(getattr(cls, name, None), functools.cached_property):
        return True
    field = attrs.fields_dict(cls).get(name) if attrs.has(cls) else None
    return name.startswith("_") and ("cache" in name or bool(field and not field.init))
