from __future__ import annotations

import gzip
import os
import secrets
from collections.abc import Iterable
from itertools import product
from os import PathLike
from pathlib import Path

from metaheur.errors import InputError


def write_bytes(path: str | PathLike[str], data: bytes) -> None:
    """Write a file whole or not at all, making its folder; gzipped if its name ends in `.gz`."""
    target = Path(path)
    if target.suffix == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    try:
        if target.exists() and not target.is_file():  # A device or a pipe must not be replaced.
            target.write_bytes(data)
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def write_text(path: str | PathLike[str], text: str) -> None:
    """Write `text` as UTF-8, in the manner of `write_bytes`."""
    write_bytes(path, text.encode(errors="replace"))


def check_distinct(outputs: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    """Refuse to write over what a command reads."""
    for output, source in product(outputs, inputs):
        if os.path.exists(output) and os.path.exists(source) and output.samefile(source):
            raise InputError(f"{output}: is also an input, which would be lost; name another")


def check_writable(path: Path, *, folder_allowed: bool = False) -> None:
    """Fail now, not after a long run, if `path` cannot be written."""
    if path.is_dir() and not folder_allowed:
        raise InputError(f"{path}: cannot be written: it is a folder")
    if path.exists() and not path.is_file():
        return
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written: {folder} is not a writable folder")
