"""A hash of all the code and all the constants that some functions and classes reach.

It reads the objects in memory and not their files, so it serves a notebook too, and neither a
comment nor a moved line changes it. A library stands in it by name alone.
"""

from __future__ import annotations

import dis
import enum
import functools
import hashlib
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import attrs
import numpy as np

from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem

_LIBRARIES = sys.stdlib_module_names | {
    *("attr", "attrs", "hypothesis", "llvmlite", "matplotlib", "metaheur", "networkx", "numba"),
    *("numpy", "pandas", "scipy"),
}
_ATOMS = (type(None), int, float, complex, str, bytes, range, np.dtype, np.generic, PurePath)
_MADE_BY_TOOLS = {
    *("__abstractmethods__", "__annotations__", "__attrs_attrs__", "__attrs_own_setattr__"),
    *("__attrs_props__", "__dataclass_fields__", "__dataclass_params__", "__dict__", "__doc__"),
    *("__firstlineno__", "__match_args__", "__module__", "__orig_bases__", "__parameters__"),
    *("__slotnames__", "__slots__", "__static_attributes__", "__weakref__", "_abc_impl"),
}
_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]
_MAKING = "__attrs_post_init__", "__post_init__"
_ALWAYS = *_MAKING, "__getitem__", "__len__", "__call__"

_kernels: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


def fingerprint(*things: object, members: Iterable[str] | None = None) -> str:
    """A hash that is the same in every process, until something that `things` reach changes.

    With `members`, a class counts by only those, and by the ones that reached code names.
    """
    return Reach(things, members).key


class Reach:
    """All that `things` reach. With `core`, metaheur's own code counts as the user's does.

    Attributes:
        key: The fingerprint.
        names: Every name in the code.
        classes: In an order that is the same whenever the key is.
    """

    def __init__(
        self, things: Iterable[object], members: Iterable[str] | None, *, core: bool = False
    ) -> None:
        self.classes: list[type] = []
        self._whole, self._core = members is None, core
        self._names = dict.fromkeys([*(members or ()), *_ALWAYS])
        self._digest = hashlib.sha256()
        self._queue: deque[Any] = deque()
        self._seen: dict[int, tuple[int, object]] = {}  # The object too, lest its id be reused.
        self._unread: list[tuple[str, dict[str, Any]]] = []
        self._queue.extend(things)
        while self._queue:
            while self._queue:
                self._visit(self._queue.popleft())
            for owner, unread in self._unread:
                for name in sorted(unread.keys() & self._names.keys()):
                    self._note(f"{owner}.{name}", unread.pop(name))
        self.key = self._digest.hexdigest()[:32]
        self.names = frozenset(self._names)

    def _skips(self, module: str | None) -> bool:
        own = self._core and str(module).startswith("metaheur.")
        return not own and is_library(module)

    def _note(self, text: str, *reached: object) -> None:
        self._digest.update(f"{text} {len(reached)}\0".encode(errors="backslashreplace"))
        self._queue.extend(reached)

    def _visit(self, thing: Any) -> None:
        if isinstance(thing, FunctionType):
            thing = bare(thing)
        if isinstance(thing, (*_ATOMS, enum.Enum)):
            return self._note(f"{thing!r} {getattr(thing, 'value', '')!r}")
        if isinstance(thing, tuple):
            return self._note("tuple", type(thing), *thing)
        if id(thing) in self._seen:
            return self._note(f"again {self._seen[id(thing)][0]}")
        self._seen[id(thing)] = len(self._seen), thing
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            return self._class(thing)
        if isinstance(thing, ModuleType):
            if not self._skips(thing.__name__):  # Any name in reached code may be one of its own.
                self._unread.append(("module", _without_tools(vars(thing))))
            return self._note(thing.__name__)
        if hasattr(type(thing), "get_compile_result"):
            return self._note(_of_kernel(thing))
        return self._data(thing)

    def _function(self, function: FunctionType) -> None:
        if self._skips(function.__globals__.get("__name__")):
            wrapped = [function.__wrapped__] if hasattr(function, "__wrapped__") else []
            return self._note(f"{function.__module__}.{function.__qualname__}", *wrapped)
        digest, names, loaded = _of_code(function.__code__)
        self._names.update(dict.fromkeys(names))
        space = function.__globals__
        for name in loaded:
            if name in space and name not in _MADE_BY_TOOLS:
                self._note(name, space[name])
        cells = [_contents(cell) for cell in function.__closure__ or ()]
        defaults = function.__defaults__, function.__kwdefaults__
        return self._note(digest, *defaults, *cells, *_overloads().get(id(function), ()))

    def _class(self, cls: type) -> None:
        self.classes.append(cls)
        self._note(f"{cls.__qualname__} {getattr(cls, '_fields', '')}")
        if self._skips(cls.__module__):
            return
        if hasattr(cls, "_numba_type_"):  # Its module teaches numba how to treat it.
            for base in cls.__mro__:
                self._note(_of_file(getattr(sys.modules.get(base.__module__), "__file__", None)))
        own = _without_tools(vars(cls))
        if not self._whole and issubclass(cls, Part | Problem):  # Compiled code never makes one.
            own = {name: member for name, member in own.items() if name not in _MAKING}
        else:
            for field in (*getattr(cls, "__attrs_attrs__", ()), *_dataclass_fields(cls)):
                makers = (getattr(field, name, None) for name in ("converter", "default_factory"))
                self._note(f"{field.name} {field.type!s:.40}", field.default, *makers)
        if attrs.has(cls):  # The methods that attrs writes hold nothing more than the fields.
            own = {name: member for name, member in own.items() if not _is_generated(member)}
        self._note("bases", *cls.__bases__)
        self._unread.append((cls.__qualname__, own))
        if self._whole:
            self._names.update(dict.fromkeys(own))

    def _data(self, thing: Any) -> None:
        kind = type(thing)
        if isinstance(thing, np.ndarray):
            self._note(f"{thing.dtype} {thing.shape} {thing.flags.c_contiguous}")
            if thing.dtype.hasobject:
                return self._note("objects", *thing.flat)
            return self._digest.update(thing.tobytes())
        if isinstance(thing, Mapping):
            return self._note("mapping", *thing.items())
        if isinstance(thing, set | frozenset):
            return self._note(str(sorted(fingerprint(item) for item in thing)))
        if isinstance(thing, list):
            return self._note("list", *thing)
        if isinstance(thing, MethodType):
            return self._note("method", thing.__func__, thing.__self__)
        if not self._skips(kind.__module__):
            slots = [name for base in kind.__mro__ for name in vars(base).get("__slots__", ())]
            state = {name: getattr(thing, name, None) for name in slots if name[:2] != "__"}
            return self._note("object", kind, state | getattr(thing, "__dict__", {}))
        if kind.__module__.startswith(("numba.core.types", "decimal", "fractions")):
            return self._note(str(thing))
        held = ("__wrapped__", "__func__", "fget", "func", "args", "keywords", "factory", "_defn")
        inside = [getattr(thing, name) for name in held if hasattr(thing, name)]
        if kind.__name__ == "SimpleNamespace":
            inside.append(vars(thing))
        return self._note(f"{kind.__qualname__} {getattr(thing, '__name__', '')}", *inside)


def bare(function: Any) -> Any:
    """A function without the wrappers of `jit` and of counting."""
    function = getattr(function, "uncounted", function)
    return getattr(function, "plain", function)


def _of_kernel(dispatcher: Any) -> str:
    """Fixed at its first use, as its machine code is."""
    if dispatcher not in _kernels:
        _kernels[dispatcher] = "itself"
        options = sorted((name, str(value)) for name, value in dispatcher.targetoptions.items())
        function = dispatcher.py_func
        source = _of_file(function.__code__.co_filename) if is_library(function.__module__) else ""
        _kernels[dispatcher] = fingerprint(function, options, dispatcher.locals, source, members=())
    return _kernels[dispatcher]


@functools.lru_cache(maxsize=8192)
def _of_code(code: CodeType) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    """The hash of a body and of those within it, the names that they use, and their globals."""
    names, loaded, constants = list(code.co_names), list(_globals_of(code)), []
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            digest, more, inner = _of_code(constant)
            loaded += inner
            constants.append(digest)
            names += more
        else:
            ordered = sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant
            constants.append(repr(ordered))
            if isinstance(constant, str) and constant.isidentifier():
                names.append(constant)  # As in offers(part, "deltas").
    counts = code.co_argcount, code.co_kwonlyargcount, code.co_flags & 0xFF
    body = code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, counts, constants
    digest = hashlib.sha256(repr(body).encode()).hexdigest()
    return digest, tuple(dict.fromkeys(names)), tuple(dict.fromkeys(loaded))


def _globals_of(code: CodeType) -> Iterator[str]:
    """`dis.get_instructions` would slow every start."""
    data, high = code.co_code, 0
    for operation, low in zip(data[::2], data[1::2], strict=True):
        if operation == _LOAD_GLOBAL:
            yield code.co_names[(high | low) >> 1]
        high = (high | low) << 8 if operation == dis.EXTENDED_ARG else 0


@functools.cache
def _of_file(path: str | None) -> str:
    try:
        return hashlib.sha256(Path(path or "").read_bytes()).hexdigest()
    except OSError:
        return ""


def _overloads() -> dict[int, list[Any]]:
    """By the id of a function, what numba was told to compile in its place."""
    templates = sys.modules.get("numba.core.typing.templates")
    return _overloads_among(len(templates.builtin_registry.globals)) if templates else {}


@functools.lru_cache(maxsize=1)
def _overloads_among(count: int) -> dict[int, list[Any]]:
    found: dict[int, list[Any]] = {}
    registry = sys.modules["numba.core.typing.templates"].builtin_registry
    for function, kind in registry.globals[:count]:
        for template in getattr(kind, "templates", ()):
            found.setdefault(id(function), []).append(getattr(template, "_overload_func", template))
    return found


@functools.cache
def is_library(module: str | None) -> bool:
    """A user's own file may be named as one of Python's is."""
    top = (module or "").partition(".")[0]
    if top not in _LIBRARIES or top == "__main__":
        return False
    file = getattr(sys.modules.get(top), "__file__", None)
    standard = top in sys.stdlib_module_names
    return not (standard and file) or str(file).startswith((sys.base_prefix, sys.base_exec_prefix))


def _dataclass_fields(cls: type) -> Iterable[Any]:
    return list(getattr(cls, "__dataclass_fields__", {}).values())


def _is_generated(member: object) -> bool:
    return isinstance(member, FunctionType) and member.__code__.co_filename.startswith("<attrs")


def _without_tools(members: Mapping[str, Any]) -> dict[str, Any]:
    return {name: member for name, member in members.items() if name not in _MADE_BY_TOOLS}


def _contents(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None
