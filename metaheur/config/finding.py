"""Importing installed searches and algorithms from `metaheur`, and pointing to all other parts."""

from __future__ import annotations

import difflib
import dis
from importlib.metadata import EntryPoint
from types import FrameType
from typing import Any

from metaheur.config import registry


def find_installed(name: str, own: list[str], asker: FrameType) -> Any:
    """The search or algorithm for any problem whose class has this name, which is not in `own`."""
    message = f"module 'metaheur' has no attribute {name!r}"
    if not name[:1].isupper():
        raise AttributeError(message)
    parts = [
        (kind, entry)
        for kind in registry.BASES
        for found in registry.entries(kind).values()
        for entry in found
        if entry.attr and entry.module != "metaheur"
    ]
    for kind, entry in parts:
        if (
            entry.attr == name
            and kind in ("searches", "algorithms", "acceptances", "ruins", "repairs")
            and "." not in entry.name
        ):
            return registry.load(kind, entry.name)
    advice = _advice(name, own, [entry for _, entry in parts])
    # `from ... import` drops an AttributeError's message, while `hasattr` lets no other error pass.
    if asker.f_code.co_code[asker.f_lasti] == dis.opmap["IMPORT_FROM"]:
        raise ImportError(f"cannot import name {name!r} from 'metaheur'; {advice}", name="metaheur")
    raise AttributeError(f"{message}; {advice}")


def _advice(name: str, own: list[str], entries: list[EntryPoint]) -> str:
    known = [(word, f"from metaheur import {word}") for word in own]
    for entry in entries:
        words = entry.attr, entry.name.rpartition(".")[2].replace("-", "")
        known += [(word, f"from {entry.module} import {entry.attr}") for word in words]
    spellings = [word.lower() for word, _ in known]
    near = (
        [word for word in spellings if word == name.lower()]
        or [word for word in spellings if name.lower() in word and name[2:]]
        or difflib.get_close_matches(name.lower(), spellings, n=1)
    )
    lines = list(dict.fromkeys(line for word, line in known if word.lower() in near))
    return f"try: {' or '.join(lines[:4])}" if lines else "`metaheur list` shows what is installed"
