"""From parts to the config that makes them again."""

from __future__ import annotations

from typing import Any

from metaheur.config.naming import name_of
from metaheur.config.values import parameters_of
from metaheur.errors import ConfigError
from metaheur.interfaces.part import Part, parameters
from metaheur.interfaces.termination import AllOf, AnyOf, Termination
from metaheur.jsonable import jsonable


def unstructure(part: Part, problem: type | None) -> dict[str, Any]:
    """A table of the part's name and all its parameters, defaults included."""
    return {"name": name_of(type(part), problem), **_arguments(part, problem)}


def stop_config(stop: Termination, problem: type | None) -> dict[str, Any]:
    if isinstance(stop, AnyOf | AllOf):
        tables = [stop_config(member, problem) for member in stop.members]
        merged = {key: value for table in tables for key, value in table.items()}
        if len(merged) == len(tables) == sum(map(len, tables)):
            return merged if isinstance(stop, AnyOf) else {"all": merged}
        return {"any" if isinstance(stop, AnyOf) else "all": tables}
    arguments = _arguments(stop, problem)
    only = next(iter(arguments.values())) if len(parameters(stop)) == len(arguments) == 1 else {}
    return {name_of(type(stop), problem): arguments if isinstance(only, dict) else only}


def _arguments(part: Part, problem: type | None) -> dict[str, Any]:
    cls: type = type(part)
    known = parameters_of(cls)
    return {
        key: _value(value, problem)
        for key, value in parameters(part).items()
        if value is not None or key not in known or known[key].default is not None
    }


def _value(value: Any, problem: type | None) -> Any:
    if value is None:
        return "none"  # TOML has no null.
    if isinstance(value, Termination):
        return stop_config(value, problem)
    if isinstance(value, Part):
        table = unstructure(value, problem)
        return table if len(table) > 1 else table["name"]
    if isinstance(value, list | tuple):
        return [_value(item, problem) for item in value]
    try:
        return jsonable(value)
    except ConfigError:  # A function, say: the run is sound, though no config can repeat it.
        return repr(value)
