"""Configs as nested data: reading them, walking them, and how deep they may go."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from metaheur.errors import ConfigError
from metaheur.files.reading import read_text, read_toml

MAX_DEPTH = 64
TOO_DEEP = f"is nested too deeply: the limit is {MAX_DEPTH} levels"

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+(?:""")?'
    r"|'''(?:[^']|'(?!''))*+(?:''')?"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*"
)


def read_config(path: str | PathLike[str]) -> dict[str, Any]:
    """A TOML file that is shallow enough for code that walks it by recursion."""
    check_keys(read_text(path, limit=2**22), path)
    config = read_toml(path)
    check_depth(config, path)
    return config


def check_keys(toml: str, where: object) -> None:
    """Refuse a long dotted key unparsed: tomllib's time and memory grow with its square."""
    words = re.split(r"[=,\n]", _STRING_OR_COMMENT.sub("", toml))
    if any(word.count(".") > MAX_DEPTH for word in words):
        raise ConfigError(f"{where}: a key {TOO_DEEP}")


def check_depth(config: Any, where: object) -> None:
    level = [config]
    for _ in range(MAX_DEPTH + 1):
        nests = {id(one): one for one in level if isinstance(one, Mapping | list | tuple)}
        if not nests:
            return
        level = [
            item
            for nest in nests.values()
            for item in (nest.values() if isinstance(nest, Mapping) else nest)
        ]
    raise ConfigError(f"{where}: {TOO_DEEP}")


def map_strings(value: Any, change: Callable[[str], str]) -> Any:
    """A config with `change` applied to every string in it, keys included."""
    if isinstance(value, Mapping):
        return {map_strings(key, change): map_strings(item, change) for key, item in value.items()}
    if type(value) in (list, tuple):
        return [map_strings(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
