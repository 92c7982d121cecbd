"""What all worker processes need: the code that this process has loaded, and an end with it."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import psutil

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
)


class Shipper(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends code whole if its module cannot be imported by name, as one loaded from a path."""

    def __init__(self, file: Any) -> None:
        super().__init__(file)
        self._seen: set[str] = {"__main__"}  # cloudpickle knows what to do.
        self._whole: list[ModuleType] = []

    def sends_whole(self, name: str) -> bool:
        """Whether the code of an importable module is to be sent too."""
        return False

    def dump(self, value: Any) -> None:
        try:
            super().dump(value)
        finally:
            while self._whole:
                cloudpickle.unregister_pickle_by_value(self._whole.pop())

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, type | FunctionType | ModuleType):
            self._consider(str(item.__name__ if isinstance(item, ModuleType) else item.__module__))
        return super().reducer_override(item)

    def _consider(self, name: str) -> None:
        if name in self._seen:
            return
        self._seen.add(name)
        module, top = sys.modules.get(name), name.partition(".")[0]
        if (
            not module
            or module.__name__ != name
            or name in cloudpickle.list_registry_pickle_by_value()
        ):
            return
        if self.sends_whole(name) or not _importable(top):
            cloudpickle.register_pickle_by_value(module)
            self._whole.append(module)


def import_path() -> list[str]:
    """`sys.path` for a worker. loky's own copy takes "" for the folder where Python started."""
    return [os.path.abspath(folder) for folder in sys.path]


def serve(parent: int, path: list[str]) -> None:
    """Make this process a worker that imports from `path`, and ends once `parent` is gone."""
    # A terminal or a scheduler signals the whole group; the main process ends the work in order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.path[:] = path
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """Asks after the parent itself: on Windows, `os.getppid` goes on naming a dead one."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _importable(name: str) -> bool:
    if name in sys.stdlib_module_names:
        return True
    module = sys.modules.get(name)
    specs = (finder.find_spec(name, None) for finder in sys.meta_path)
    spec, file = next(filter(None, specs), None), getattr(module, "__file__", None)
    if spec is None or not (file and spec.origin):
        return spec is not None
    return bool(os.path.realpath(spec.origin) == os.path.realpath(file))
