"""A study's folder, `metaheur-study/1`. docs/how-to/run-a-study.md describes the format."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import cattrs

from metaheur.config.paths import unanchor
from metaheur.errors import InputError
from metaheur.files import read_json, write_text
from metaheur.result import Result, dumps, from_json

FORMAT = "metaheur-study/1"
MANIFEST = "study.json"

_OUTPUTS = ("runs", "failures", "tables", "figures", "runs.csv", "report.html")
_SOLUTION = b',\n "solution": '


@attrs.frozen
class Known:
    """A best-known value. `rounding` is half a unit of its last decimal as it was written."""

    value: float
    optimal: bool
    rounding: float = 0.0


@attrs.frozen
class InstanceEntry:
    label: str
    key: str
    options: dict[str, Any]
    known: Known | None = None


@attrs.frozen
class AlgorithmEntry:
    label: str
    key: str
    config: dict[str, Any]
    seeds: list[int]


@attrs.frozen
class ReportOptions:
    iterations: list[int] = attrs.field(factory=list)
    target_gap: float = 0.01
    plot: list[str] = attrs.field(factory=list)
    against: str = "seconds"


@attrs.frozen(kw_only=True)
class Manifest:
    """The study that last ran in a folder: all that a report needs beside the runs."""

    title: str
    problem: str
    maximise: bool
    instances: list[InstanceEntry] = attrs.field(validator=attrs.validators.min_len(1))
    algorithms: list[AlgorithmEntry] = attrs.field(validator=attrs.validators.min_len(1))
    report: ReportOptions = ReportOptions()


def run_key(instance: str, algorithm: str, seed: int) -> str:
    """A run's identity, from the keys of its instance and its algorithm."""
    return hashlib.sha256(f"{instance} {algorithm} {seed}".encode()).hexdigest()[:16]


def run_name(instance: str, algorithm: str, seed: int, key: str) -> str:
    """A file name that any system accepts. The labels are for people; the key alone counts."""
    words = [re.sub(r"[^A-Za-z0-9+=-]+", "_", label)[:48] for label in (instance, algorithm)]
    return f"{words[0].lstrip('+=-')}_{words[1]}_{seed}.{key}"


def run_text(result: Result, versions: dict[str, str]) -> str:
    """A result file with `versions`. The solution comes last, so that reports can skip it."""
    return dumps(result, None, versions=versions)


class Folder:
    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        self._runs = self._index("runs", ".json")
        self._failures = self._index("failures", ".txt")

    def read_manifest(self) -> Manifest:
        file = self.path / MANIFEST
        if not os.path.isfile(file):
            raise InputError(f"{self.path}: not a study's folder: it has no {MANIFEST}")
        data = read_json(file)
        if (found := data.get("format") if isinstance(data, dict) else None) != FORMAT:
            raise InputError(f"{file}: unknown format {found!r:.60}; this version reads {FORMAT}")
        try:
            return cattrs.structure(data, Manifest)
        except Exception as error:
            cause = cattrs.transform_error(error)[0]
            raise InputError(f"{file}: damaged: {cause}; delete it and run again") from error

    def write_manifest(self, manifest: Manifest) -> None:
        data: dict[str, Any] = {"format": FORMAT} | attrs.asdict(manifest)
        for entry in data["algorithms"]:
            entry["config"] = unanchor(entry["config"], self.path)
        data["problem"] = unanchor(manifest.problem, self.path)
        write_text(self.path / MANIFEST, json.dumps(data, indent=1, default=str) + "\n")

    def read_run(self, key: str) -> tuple[str, Result, dict[str, str]] | None:
        """A run's file, its result without the solution, and its versions; None unless whole."""
        if (name := self._runs.get(key)) is None:
            return None
        try:
            content = (self.path / name).read_bytes()
            head, found, rest = content.partition(_SOLUTION)
            whole = found and rest.endswith(b"}\n")
            data = json.loads(head + b', "solution": null}' if whole else content)
            versions = {str(k): str(v) for k, v in data.get("versions", {}).items()}
            return name, from_json(data), versions
        except (OSError, ValueError, AttributeError, RecursionError):
            return None

    def read_failure(self, key: str) -> str | None:
        """The one-line cause of a run's last failure."""
        with suppress(KeyError, OSError):
            text = (self.path / self._failures[key]).read_text("utf-8", errors="replace")
            return text.partition("\n")[0]
        return None

    def store_run(self, name: str, text: str) -> None:
        """Store a `run_text`, with the files that it names as seen from where it then lies."""
        key, (head, mark, solution) = name.rpartition(".")[2], text.partition(_SOLUTION.decode())
        data = json.loads(head + ', "solution": null}')
        placed = dumps(from_json(data), self.path / "runs", versions=data["versions"])
        text = placed.partition(mark)[0] + mark + solution
        write_text(self.path / self._runs.setdefault(key, f"runs/{name}.json"), text)
        if failure := self._failures.pop(key, None):
            (self.path / failure).unlink(missing_ok=True)

    def store_failure(self, name: str, text: str) -> None:
        key = name.rpartition(".")[2]
        write_text(self.path / self._failures.setdefault(key, f"failures/{name}.txt"), text)

    def _index(self, kind: str, suffix: str) -> dict[str, str]:
        names = sorted(os.listdir(self.path / kind)) if os.path.isdir(self.path / kind) else []
        ours = [name for name in names if name.endswith(suffix) and not name.startswith(".")]
        return {name.removesuffix(suffix).rpartition(".")[2]: f"{kind}/{name}" for name in ours}


@contextmanager
def claim(path: str | PathLike[str]) -> Iterator[Folder]:
    """The folder, made if need be, for this process alone to add runs to."""
    path = Path(path)
    if os.path.exists(path / MANIFEST):
        Folder(path).read_manifest()
    elif not os.path.exists(path / ".lock"):
        for name in _OUTPUTS:
            if os.path.exists(path / name):
                raise InputError(f"{path}: is no study's folder, yet has a {name}; choose another")
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock = (path / ".lock").open("a")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
    with lock:
        if _held_elsewhere(lock.fileno()):
            raise InputError(f"{path}: another study is running in this folder")
        for draft in path.glob("runs/.*.tmp"):
            draft.unlink(missing_ok=True)
        yield Folder(path)


def _held_elsewhere(file: int) -> bool:
    """Try to lock `file`. The system lets go when it is closed, or when this process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # Any other means a network file system without locks.
        return isinstance(error, BlockingIOError | PermissionError)
    return False
