"""The files that a stored config names are relative to it, so that the two can move together."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from metaheur.config.documents import map_strings


def anchor(config: Any, folder: Path) -> Any:
    """`config` with every `file.py:Class` in it taken as relative to `folder`."""

    def absolute(text: str) -> str:
        file, name = _split(text)
        return f"{os.path.realpath(folder / file)}{name}" if name and "\0" not in file else text

    return map_strings(config, absolute)


def unanchor(config: Any, folder: Path) -> Any:
    """`config` with every `file.py:Class` in it as seen from `folder`."""

    def relative(text: str) -> str:
        file, name = _split(text)
        return _seen_from(folder, file) + name if name else text

    return map_strings(config, relative)


def anchor_options(options: Any, folder: Path) -> Any:
    """A reader's options with the files that they name in `folder` as seen from here."""

    def from_here(text: str) -> str:
        file, name = _split(text)
        if os.path.isabs(file) or not _is_file(folder / file):
            return text
        found = os.path.realpath(folder / file)
        return (found if folder.is_absolute() else _seen_from(Path(), found)) + name

    return {key: map_strings(value, from_here) for key, value in options.items()}


def unanchor_options(options: Any, folder: Path) -> Any:
    """A reader's options with the files that they name as seen from `folder`."""

    def relative(text: str) -> str:
        file, name = _split(text)
        return _seen_from(folder, file) + name if _is_file(Path(file)) else text

    return {key: map_strings(value, relative) for key, value in options.items()}


def _split(text: str) -> tuple[str, str]:
    """The file, and `:Class` if that follows."""
    file, colon, name = text.rpartition(":")
    return (file, colon + name) if file.endswith(".py") else (text, "")


def _is_file(path: Path) -> bool:
    """Without a suffix it is a word, such as `gravity`, even if a file has that name."""
    return bool(path.suffix) and os.path.isfile(path)


def _seen_from(folder: Path, file: str) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(file), os.path.realpath(folder))).as_posix()
    except ValueError:  # On another drive.
        return file
