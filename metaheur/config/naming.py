"""Which class a name stands for within a problem, and the reverse."""

from __future__ import annotations

import inspect
import sys
from typing import Any

from metaheur.config import registry
from metaheur.config.references import import_reference, reference_to
from metaheur.errors import ConfigError, suggest


def find_class(kind: str, name: str | type, problem: type | None = None) -> Any:
    """The class of a kind that `name` stands for: registered, short, a reference, or itself."""
    cls: Any
    if isinstance(name, type):
        cls, name = name, name.__name__
    elif ":" in name:
        cls = import_reference(name)
    elif name.endswith(".py"):
        raise ConfigError(f"{name!r} is a file; name the class in it too, as in {name}:Class")
    elif full := full_name(kind, name, problem):
        cls = registry.load(kind, full)
    elif (cls := _beside(kind, problem).get(name)) is None:
        known = [*visible_names(kind, problem), *_beside(kind, problem)]
        raise ConfigError(f"unknown {registry.singular(kind)} {name!r}; {suggest(name, known)}")
    base = registry.BASES[kind]
    if not (isinstance(cls, type) and issubclass(cls, base)):
        other = registry.kind_of(cls) if isinstance(cls, type) else None
        hint = f", but one of the {other}, which a config names" * (
            kind == "algorithms" and other not in (None, "problems")
        )
        raise ConfigError(f"{name} is not a subclass of metaheur.{base.__name__}{hint}")
    if inspect.isabstract(cls):
        missing = ", ".join(sorted(cls.__abstractmethods__))  # type: ignore[attr-defined]
        raise ConfigError(f"{name} does not define {missing}")
    return cls


def full_name(kind: str, name: str, problem: type | None) -> str | None:
    """The registered name for `name`. A problem's own part comes before a general one."""
    known = registry.entries(kind)
    scope = scope_of(problem)
    if f"{scope}.{name}" in known:
        return f"{scope}.{name}"
    owner = name.partition(".")[0]
    if (
        name in known
        and scope
        and owner not in (name, scope)
        and owner in registry.entries("problems")
    ):
        raise ConfigError(f"the {registry.singular(kind)} {name!r} is for {owner}, not {scope}")
    return name if name in known else None


def visible_names(kind: str, problem: type | None) -> list[str]:
    """The short names of a kind that work within `problem`."""
    prefix = f"{scope_of(problem)}."
    names = [name.removeprefix(prefix) for name in registry.entries(kind)]
    return [name for name in names if "." not in name]


def own_parts(kind: str, problem: type) -> list[str]:
    """The names of the parts made for `problem`: registered for it, or else beside it."""
    prefix = f"{scope_of(problem)}."
    names = [n.removeprefix(prefix) for n in registry.entries(kind) if n.startswith(prefix)]
    return names or [reference_to(cls) for cls in _beside(kind, problem).values()]


def name_of(cls: type, problem: type | None) -> str:
    """The shortest name that finds `cls` again."""
    kind = registry.kind_of(cls)
    name = _registered_name(kind, cls) if kind else None
    return name.removeprefix(f"{scope_of(problem)}.") if name else reference_to(cls)


def problem_name(problem: type) -> str:
    return _registered_name("problems", problem) or reference_to(problem)


def scope_of(problem: type | None) -> str | None:
    """The registered name of `problem` or of the nearest class that it derives from."""
    bases = (
        [cls for cls in problem.__mro__ if issubclass(cls, registry.BASES["problems"])]
        if problem
        else []
    )
    return next((name for cls in bases if (name := _registered_name("problems", cls))), None)


def _registered_name(kind: str, cls: type) -> str | None:
    """Look among imported modules only: naming a part must not import other plugins."""
    for name, found in registry.last_entries(kind).items():
        module, _, attribute = found[0].value.partition(":")
        if len(found) == 1 and getattr(sys.modules.get(module), attribute, None) is cls:
            return name
    return None


def _beside(kind: str, problem: type | None) -> dict[str, type]:
    """The parts in the module of a problem that is not registered, by class name."""
    if problem is None or kind not in registry.BASES or _registered_name("problems", problem):
        return {}
    module = sys.modules.get(problem.__module__)
    return {
        name: cls
        for name, cls in (vars(module) if module else {}).items()
        if isinstance(cls, type)
        and cls.__module__ == problem.__module__
        and issubclass(cls, registry.BASES[kind])
        and not (inspect.isabstract(cls) and cls.__subclasses__())  # Else it lacks a method.
        and not name.startswith("_")
    }
