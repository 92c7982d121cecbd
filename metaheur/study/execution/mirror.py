"""A distant worker's copy of the files that its tasks need."""

from __future__ import annotations

import importlib
import re
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from metaheur.config.documents import map_strings
from metaheur.study.execution.task import Performer, Reply, Task
from metaheur.study.plan.inputs import Inputs


class Mirror(Performer):
    """Lays one study's files out below a temporary folder, as they lie on the sender's disk."""

    def __init__(self, study: str) -> None:
        super().__init__()
        self.study = study
        self._folder = tempfile.TemporaryDirectory(prefix="metaheur-")
        self._root = Path(self._folder.name).resolve()
        self._files: set[str] = set()

    def receive(self, inputs: Inputs, contents: dict[str, bytes]) -> None:
        for path in contents.keys() - self._files:
            self._copy_of(path).parent.mkdir(parents=True, exist_ok=True)
            self._copy_of(path).write_bytes(contents[path])
            self._files.add(path)
            importlib.invalidate_caches()
        for root in inputs.roots:
            if str(self._copy_of(root)) not in sys.path:
                sys.path.append(str(self._copy_of(root)))

    def here(self, value: Any, inputs: Inputs) -> Any:
        def move(text: str) -> str:
            file, _, name = text.rpartition(":")
            if file in self._files:
                return f"{self._copy_of(file)}:{name}"
            folders = (f"{text}/", f"{text}\\")
            ours = text and any(p == text or p.startswith(folders) for p, _ in inputs.digests)
            return str(self._copy_of(text)) if ours else text

        return map_strings(value, move)

    def close(self) -> None:
        """Forget the study's modules: a worker outlives it, and the next may have edited them."""
        root = str(self._root)
        for name, module in list(sys.modules.items()):
            namespace = getattr(module, "__dict__", {})
            if root in f"{namespace.get('__file__')} {namespace.get('__path__')}":
                del sys.modules[name]
        sys.path[:] = [folder for folder in sys.path if not folder.startswith(root)]
        self._folder.cleanup()

    def _copy_of(self, path: str) -> Path:
        steps: list[str] = []
        for step in re.split(r"[/\\:]+", path):
            steps = steps[:-1] if step == ".." else [*steps, step]
        return self._root.joinpath(*steps)


_lock = threading.Lock()
_mirror: Mirror | None = None


def perform(study: str, task: Task, *contents: dict[str, bytes]) -> Reply:
    """Runs take turns: threads would share one interpreter and one clock, and spoil the times."""
    global _mirror
    with _lock:
        if _mirror is None or _mirror.study != study:
            if _mirror:
                _mirror.close()
            _mirror = Mirror(study)
        for inputs, files in zip(task.inputs, contents, strict=True):
            _mirror.receive(inputs, files)
        return _mirror.perform(task)
