"""Plain values in configs and on the command line, and the parameters that take them."""

from __future__ import annotations

import functools
import inspect
import sys
import tomllib
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, Union

import attrs
import cattrs
import numpy as np

from metaheur.config.documents import check_keys
from metaheur.errors import ConfigError, suggest

_NOUNS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class Parameter(NamedTuple):
    hint: Any
    default: Any

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty


@functools.lru_cache(maxsize=1024)
def parameters_of(target: Callable[..., Any]) -> dict[str, Parameter]:
    """The named parameters of a class or a function; `**` stands for any others."""
    found = {}
    fields = {f.alias: f for f in attrs.fields(target)} if _is_attrs(target) else {}
    for name, parameter in inspect.signature(target).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            found["**"] = Parameter(Any, None)
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            hint = fields[name].type if name in fields else parameter.annotation
            found[name] = Parameter(_resolve(hint, target), parameter.default)
    return found


def check_names(given: Mapping[str, Any], known: Mapping[str, Parameter], noun: str) -> None:
    for name in given:
        if name not in known and "**" not in known:
            raise ConfigError(f"unknown {noun} {name!r}; {suggest(str(name), known)}")
    for name, parameter in known.items():
        if parameter.required and name not in given:
            raise ConfigError(f"the {noun} {name!r} is missing")


def alternatives(hint: Any) -> tuple[Any, ...]:
    return typing.get_args(hint) if typing.get_origin(hint) in (Union, types.UnionType) else (hint,)


def convert(value: Any, hint: Any, name: str) -> Any:
    """`value` as the type `hint`. Nothing is coerced but a whole number to a float and back."""
    for option in alternatives(hint):
        if type(value) is option:
            return value
        try:
            return _converter().structure(value, option)
        except cattrs.StructureHandlerNotFoundError:
            return value
        except Exception:
            continue
    wanted = [_describe(option) for option in alternatives(hint) if option is not type(None)]
    raise ConfigError(f"{name} must be {' or '.join(wanted)}, not {value!r:.60}")


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML, in which a bare word is a string.

    >>> parse_value("0.3"), parse_value("greedy"), parse_value("[link-off, node-off]")
    (0.3, 'greedy', ['link-off', 'node-off'])
    """
    text = text.strip()
    if text[:1] in ("[", "{"):
        check_keys(text, f"{text:.40}...")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError) as error:
        if text[:1] == "[" and text[-1:] == "]" and not set(text[1:-1]) & set("[]{}"):
            return [parse_value(item) for item in text[1:-1].split(",") if item.strip()]
        if text[:1] in ("[", "{"):
            raise ConfigError(f"{text:.60} is not valid TOML; put its words in quotes") from error
        return {"True": True, "False": False}.get(text, text)
    return value if isinstance(value, bool | int | float | str | list | dict) else text


def parse_assignment(text: str, flag: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise ConfigError(f"{flag} {text}: expected KEY=VALUE")
    return key.strip(), parse_value(value)


def _is_attrs(target: object) -> typing.TypeGuard[type[attrs.AttrsInstance]]:
    return isinstance(target, type) and attrs.has(target)


def _resolve(hint: Any, target: Callable[..., Any]) -> Any:
    """Evaluate one annotation. One that cannot be, such as a typing-only import, accepts all."""
    if hint is None or hint is inspect.Parameter.empty:
        return Any
    if not isinstance(hint, str):
        return hint
    holder = types.SimpleNamespace(__annotations__={"hint": hint})
    for owner in getattr(target, "__mro__", [target]):
        try:
            return typing.get_type_hints(holder, vars(sys.modules[owner.__module__]))["hint"]
        except (NameError, KeyError, TypeError, AttributeError):
            continue
    return Any


def _describe(hint: Any) -> str:
    if typing.get_origin(hint) is Literal:
        return " or ".join(repr(word) for word in typing.get_args(hint))
    if arguments := typing.get_args(hint):
        return f"a list, each item {_describe(arguments[0])}"
    return _NOUNS.get(hint) or f"a {getattr(hint, '__name__', hint)}"


def _strictly(value: Any, hint: type) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if type(value) in (int, float) and (hint is float or (hint is int and value == int(value))):
        return hint(value)
    if type(value) is not hint:
        raise TypeError(value)
    return value


@functools.cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(detailed_validation=False)
    for hint in (*_NOUNS, type(None)):
        converter.register_structure_hook(hint, _strictly)
    return converter
