"""The user's files behind a run. They are part of its identity, and travel to distant workers."""

from __future__ import annotations

import ast
import hashlib
import json
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from metaheur.config import registry
from metaheur.config.documents import map_strings
from metaheur.errors import InputError

MAX_FILES = 10_000


@attrs.frozen
class Inputs:
    """Files as they were when the study was checked.

    Attributes:
        digests: Each file's absolute path, and the hash of its content.
        roots: The folders from which those that are `module:Class` modules were imported.
    """

    digests: tuple[tuple[str, str], ...] = ()
    roots: tuple[str, ...] = ()

    @classmethod
    def of(cls, paths: Iterable[Path], roots: Iterable[Path] = ()) -> Inputs:
        names = sorted(set(map(str, paths)))
        return cls(tuple((n, _hash(_read(n))) for n in names), tuple(sorted(map(str, roots))))

    def __or__(self, other: Inputs) -> Inputs:
        digests, roots = {*self.digests, *other.digests}, {*self.roots, *other.roots}
        return Inputs(tuple(sorted(digests)), tuple(sorted(roots)))

    @property
    def identity(self) -> list[tuple[str, str]]:
        """What stays the same when the project is moved to another folder."""
        return sorted((Path(path).name, digest) for path, digest in self.digests)

    def read(self) -> dict[str, bytes]:
        """The files' contents, which must not have changed."""
        contents = {path: _read(path) for path, _ in self.digests}
        for path, digest in self.digests:
            if _hash(contents[path]) != digest:
                raise InputError(f"{path}: changed while the study was running")
        return contents


def files_in(path: Path) -> list[Path]:
    """The file itself, or those in a folder but for hidden ones and an editor's lock files."""
    if not path.is_dir():
        return [path]
    found = []
    for file in path.rglob("*"):
        if file.is_file() and not any(p[0] in ".~" for p in file.relative_to(path).parts):
            found.append(file)
            if len(found) > MAX_FILES:
                raise InputError(f"{path}: holds more than the limit of {MAX_FILES:,} files")
    return found


def code_behind(*configs: Any) -> Inputs:
    """The files that references in `configs` name, and what they import from beside them.

    Installed packages are left out: their versions are stored with each run instead.
    """
    files: set[Path] = set()
    roots: set[Path] = set()

    def visit(text: str) -> str:
        source = text.rpartition(":")[0]
        if source.endswith(".py") and Path(source).is_file():
            files.update(_imported(Path(source), Path(source).parent, set()))
        elif root := _import_root(source):
            roots.add(root)
            for file in _module_files(root, source):
                files.update(_imported(file, root, set()))
        return text

    map_strings(list(configs), visit)
    return Inputs.of(files, roots)


def portable(text: str) -> str:
    return re.sub(r"^.*[/\\](?=[^/\\]*\.py:)| at 0x[0-9a-fA-F]+", "", text)


def key_of(*ingredients: Any) -> str:
    """A hash of configs that depends neither on where files are nor on memory addresses."""
    text = json.dumps(map_strings(ingredients, portable), sort_keys=True, default=str)
    return _hash(text.encode())


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error


def _import_root(module: str) -> Path | None:
    """The folder that holds an imported module's top package, unless that is installed."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if not file or not file.endswith(".py") or module == "__main__":
        return None
    path = Path(file).absolute()
    root = path.parents[module.count(".") + (path.stem == "__init__")]
    standard = module.partition(".")[0] in sys.stdlib_module_names
    return None if standard or root.name in ("site-packages", "dist-packages") else root


def _module_files(root: Path, module: str) -> Iterator[Path]:
    """What importing `module` from `root` would execute."""
    parts = module.split(".")
    for depth in range(1, len(parts) + 1):
        stem = root.joinpath(*parts[:depth])
        files = [file for file in (stem / "__init__.py", Path(f"{stem}.py")) if file.is_file()]
        if files and is_plugin(parts[0]):
            return
        yield from files


def is_plugin(package: str) -> bool:
    """An editable install lies in a user's folder, and is an installed package all the same."""
    points = (found[0] for kind in registry.KINDS for found in registry.entries(kind).values())
    return any(point.module.partition(".")[0] == package for point in points)


def _imported(file: Path, root: Path, seen: set[Path]) -> set[Path]:
    if file in seen:
        return seen
    seen.add(file)
    try:
        tree = ast.parse(_read(str(file)))
    except (SyntaxError, ValueError):
        return seen  # Whoever imports it reports the line.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None)
            base = file.parents[min(level, len(file.parents)) - 1] if level else root
            for alias in node.names:
                for other in _module_files(base, ".".join(filter(None, (module, alias.name)))):
                    _imported(other, root, seen)
    return seen
