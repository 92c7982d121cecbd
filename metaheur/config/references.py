"""Classes named as `module:Class` or `file.py:Class`: an idea runs before it is packaged."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import sys
import traceback
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from metaheur.errors import ConfigError, first_line, suggest

_PREFIX = "metaheur_file_"


def import_reference(reference: str) -> Any:
    """What `module:Name` or `file.py:Name` names; a failure is a `ConfigError` with its line."""
    source, _, name = reference.rpartition(":")
    try:
        found: Any = _import_file(Path(source)) if source.endswith(".py") else _import(source)
    except ConfigError:
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f.lineno for f in frames if Path(f.filename).name == Path(source).name]
        place = f"{source}, line {lines[-1]}" if lines else source
        raise ConfigError(f"cannot import {place}: {first_line(error)}") from error
    for step in name.split("."):
        if not hasattr(found, step):
            classes = [key for key, value in vars(found).items() if isinstance(value, type)]
            raise ConfigError(f"{source} has no {name!r}; {suggest(name, classes)}")
        found = getattr(found, step)
    return found


def is_from_a_file(module: str) -> bool:
    """Whether this is the name of a module that a `file.py:Class` was read into."""
    return module.startswith(_PREFIX)


def reference_to(cls: type) -> str:
    module = sys.modules.get(cls.__module__)
    in_file = module is not None and is_from_a_file(cls.__module__)
    return f"{module.__file__ if module and in_file else cls.__module__}:{cls.__qualname__}"


def _import(name: str) -> ModuleType:
    """Import a module, from the working folder if nothing installed has its name."""
    top, here = name.partition(".")[0], os.getcwd()
    if top not in sys.modules and here not in sys.path:
        importlib.invalidate_caches()
        if not importlib.util.find_spec(top) and PathFinder.find_spec(top, [here]):
            sys.path.append(here)  # For good: workers, and the module's later imports, need it.
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise ConfigError(f"there is no file {path}")
    path = path.resolve()
    for module in (sys.modules.get("__main__"), sys.modules.get(path.stem)):
        if module and getattr(module, "__file__", None) == str(path):
            return module
    # The name follows the content, so that an edited file is read again.
    content = path.read_bytes()
    name = _PREFIX + hashlib.sha256(bytes(path) + content).hexdigest()[:12]
    if name in sys.modules:
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # Its neighbours, as when it runs as a script.
    try:
        exec(compile(content, path, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    cloudpickle.register_pickle_by_value(module)  # Workers cannot import it by this name.
    return module
