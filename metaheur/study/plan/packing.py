"""Objects in a study. They reach workers as files, like all other inputs."""

from __future__ import annotations

import io
import shutil
import sys
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from metaheur.engine.shipping import Shipper
from metaheur.errors import ConfigError, first_line
from metaheur.interfaces.part import Part
from metaheur.study.plan.contents import is_users
from metaheur.study.plan.inputs import Inputs, code_behind, is_plugin


@attrs.frozen
class Packed:
    """A pickle that this process wrote, with the user's modules that it may still import."""

    file: str
    inputs: Inputs


class Packer:
    """Keeps pickles in a private folder for as long as it lives."""

    def __init__(self) -> None:
        self._folder: Path | None = None
        self._count = 0

    def pack(self, value: object) -> Packed:
        """The user's code goes along as it is in memory: its files may have been edited since."""
        try:
            data, modules = _pickled(value, whole=True)
        except Exception:
            try:
                data, modules = _pickled(value, whole=False)
            except Exception as error:
                message = f"it must pickle, to reach a worker: {first_line(error)}"
                raise ConfigError(message) from error
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="metaheur-"))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        self._count += 1
        (file := self._folder / f"{self._count}.pickle").write_bytes(data)
        imported = code_behind([f"{module}:" for module in modules])
        return Packed(str(file), Inputs.of([file]) | imported)


def holds_objects(config: Any) -> bool:
    """Whether a worker could not build it from plain data and names alone."""
    if isinstance(config, Mapping):
        return any(map(holds_objects, [*config, *config.values()]))
    if isinstance(config, list | tuple):
        return any(map(holds_objects, config))
    if isinstance(config, str):
        return config.startswith("__main__:")
    return isinstance(config, Part) or callable(config) or hasattr(config, "__array__")


def _pickled(value: object, *, whole: bool) -> tuple[bytes, set[str]]:
    """The pickle, and the user's modules in it, which are sent `whole` or else by name."""
    modules: set[str] = set()

    class Pickler(Shipper):
        def sends_whole(self, name: str) -> bool:
            if not is_users(name) or is_plugin(name.partition(".")[0]) or name not in sys.modules:
                return False
            modules.add(name)
            return whole

    buffer = io.BytesIO()
    Pickler(buffer).dump(value)
    return buffer.getvalue(), modules
