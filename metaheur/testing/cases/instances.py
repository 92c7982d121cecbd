"""Where the instances of a check come from, and which of them are the largest."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from hypothesis import strategies as st

from metaheur.config.naming import find_class
from metaheur.errors import ConfigError
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.values import size

Source: TypeAlias = st.SearchStrategy[Any] | Problem[Any] | None
Family: TypeAlias = st.SearchStrategy[Any] | Problem[Any] | type[Problem[Any]] | str
Problems: TypeAlias = Family | Iterable[Family]

_STRATEGIES: dict[type, st.SearchStrategy[Any]] = {}


def expect(value: object, base: type) -> None:
    if not isinstance(value, base):
        hint = f"; write {value.__name__}()" if isinstance(value, type) else ""
        raise ConfigError(f"expected an instance of {base.__name__}, not {value!r:.80}{hint}")


def sources(problems: Problems | None) -> list[Source]:
    """The strategies, and then each single instance from the smallest up, so none is missed."""
    if problems is None:
        return [None]
    alone = isinstance(problems, st.SearchStrategy | Problem | str | type)
    listed: list[Any] = [problems] if alone else list(problems)  # type: ignore[arg-type]
    if not listed:
        raise ConfigError("there are no instances to check on")
    listed = [_small_instances(one) if isinstance(one, str | type) else one for one in listed]
    single = [one for one in listed if not isinstance(one, st.SearchStrategy)]
    for problem in single:
        expect(problem, Problem)
    return [one for one in listed if isinstance(one, st.SearchStrategy)] + sorted(single, key=size)


def _small_instances(name: str | type) -> st.SearchStrategy[Any]:
    """The same object each time, so that its largest instances are looked for once."""
    cls: Any = find_class("problems", name) if isinstance(name, str) else name
    if not offers(cls, "small_instances"):
        raise ConfigError(f"{cls.__name__} has no small_instances method; give an instance")
    if cls not in _STRATEGIES:
        _STRATEGIES[cls] = cls.small_instances()
    return _STRATEGIES[cls]
