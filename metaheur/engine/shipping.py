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
        self._seen: set[str] = set()

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, type | FunctionType | ModuleType):
            name = item.__name__ if isinstance(item, ModuleType) else item.__module__
            if (top := str(name).partition(".")[0]) not in self._seen:
                self._seen.add(top)
                if (module := sys.modules.get(top)) and not _importable(top, module):
                    cloudpickle.register_pickle_by_value(module)
        return super().reducer_override(item)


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


def _importable(name: str, module: ModuleType) -> bool:
    if name == "__main__" or name in sys.stdlib_module_names or module.__name__ != name:
        return True  # cloudpickle knows what to do.
    specs = (finder.find_spec(name, None) for finder in sys.meta_path)
    spec, file = next(filter(None, specs), None), getattr(module, "__file__", None)
    if spec is None or not (file and spec.origin):
        return spec is not None
    return bool(os.path.realpath(spec.origin) == os.path.realpath(file))
