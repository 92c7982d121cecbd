"""What all parts share: nesting, optional abilities and parameter checks."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from metaheur.errors import ConfigError, suggest

if TYPE_CHECKING:
    from metaheur.interfaces.problem import Problem

F = TypeVar("F", bound=Callable[..., Any])
Validator = Callable[[Any, "attrs.Attribute[Any]", Any], None]

_OPTIONAL: dict[object, tuple[str, ...]] = {}


class Part:
    """A piece of an algorithm: a frozen attrs class whose fields are its parameters.

    A part keeps no state of a run, so one object serves many runs and processes.
    """

    __slots__ = ()

    def check_needs(self, problem: Problem[Any]) -> None:
        """Raise a `ConfigError` if this part cannot work on `problem`; called before a run."""


def optional(*stands_for: str) -> Callable[[F], F]:
    """Mark an interface's method as absent until overridden. A fast tier names what it replaces."""

    def mark(method: F) -> F:
        _OPTIONAL[method] = stands_for
        return method

    return mark


def offers(owner: object, method: str) -> bool:
    """Whether a part or a problem (or its class) has the optional `method`.

    A subclass that overrides a plain method loses the fast tiers that it inherited for it, since
    they would bypass the override.
    """
    if isinstance(owner, type):
        return _offers(owner, method)
    cls: type = type(owner)
    if not _offers(cls, method):
        return False
    inner = getattr(cls, "forwards", None)  # A stand-in offers no more than its original.
    return not isinstance(inner, str) or offers(getattr(owner, inner), method)


@functools.lru_cache(maxsize=4096)
def _offers(cls: type, method: str) -> bool:
    found = [(i, vars(base)[method]) for i, base in enumerate(cls.__mro__) if method in vars(base)]
    functions = [getattr(member, "__func__", member) for _, member in found]
    if not functions or not callable(functions[0]) or functions[0] in _OPTIONAL:
        return False
    replaced = _OPTIONAL.get(functions[-1], ())
    return not any(name in vars(base) for base in cls.__mro__[: found[0][0]] for name in replaced)


def require(owner: object, *methods: str, by: str) -> None:
    """Raise a `ConfigError` naming those of the optional `methods` that `owner` lacks."""
    if missing := [method for method in methods if not offers(owner, method)]:
        cls = owner if isinstance(owner, type) else type(owner)
        noun = "methods" if missing[1:] else "method"
        raise ConfigError(f"{by} needs the {noun} {', '.join(missing)}, which {cls.__name__} lacks")


def parameters(part: object) -> dict[str, Any]:
    """The arguments that would make `part` again."""
    cls = type(part)
    if attrs.has(cls):
        return {f.alias: getattr(part, f.name) for f in attrs.fields(cls) if f.init}
    if dataclasses.is_dataclass(part):
        return {f.name: getattr(part, f.name) for f in dataclasses.fields(part) if f.init}
    return {}


def walk(value: object) -> Iterator[Part]:
    """Every part in `value`, the outermost first."""
    if isinstance(value, Part):
        yield value
        yield from walk(list(parameters(value).values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from walk(item)


def as_tuple(items: Iterable[Any]) -> tuple[Any, ...]:
    """An attrs converter that keeps a part immutable. With `tuple` itself, mypy refuses lists."""
    return tuple(items)


def within(
    low: float = -math.inf, high: float = math.inf, *, above: bool = False, whole: bool = False
) -> Validator:
    """An attrs validator: a finite number from `low` (or just `above` it) to `high`, or None.

    >>> @attrs.frozen
    ... class Shake:
    ...     strength: int = attrs.field(default=3, validator=within(1, whole=True))
    >>> Shake(0)
    Traceback (most recent call last):
    metaheur.errors.ConfigError: strength must be a whole number, at least 1, not 0
    """
    wanted = ["a whole number" if whole else "a finite number"]
    if low > -math.inf:
        wanted.append(f"{'above' if above else 'at least'} {low:g}")
    if high < math.inf:
        wanted.append(f"at most {high:g}")

    def check(_: object, field: attrs.Attribute[Any], value: Any) -> None:
        if value is None and field.default is None:
            return
        number: Any = value
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral if whole else Real)
            or not (low <= number <= high and abs(number) < math.inf)
            or (above and number == low)
        ):
            raise ConfigError(f"{field.name} must be {', '.join(wanted)}, not {value!r}")

    return check


def one_of(*words: str) -> Validator:
    """An attrs validator: one of `words`."""

    def check(_: object, field: attrs.Attribute[Any], value: object) -> None:
        if value not in words:
            raise ConfigError(f"{field.name} cannot be {value!r}; {suggest(str(value), words)}")

    return check
