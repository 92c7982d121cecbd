"""Which file or sheet holds which table."""

from __future__ import annotations

import re
from pathlib import Path

from metaheur import InputError
from metaheur_networks.formats.columns import words_of
from metaheur_networks.formats.fields import some

_SUFFIX = r"\.(csv|tsv|txt)(\.gz)?"
_ALSO_CALLED = {
    "nodes": ("city", "site", "location", "pop", "town", "place"),
    "demands": ("traffic", "trafficdemand", "flow", "matrix"),
    "links": ("edge", "duct", "span", "connection"),
}
_FILLER = re.compile(r"\d+|list|of|table|sheet|data|matrix|network|candidate|gbps")


def table_files(folder: Path) -> list[str]:
    try:
        names = sorted(file.name for file in folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from error
    return [name for name in names if re.fullmatch(f"[^.~].*{_SUFFIX}", name, re.IGNORECASE)]


def find_table(table: str, names: list[str], where: object) -> str | None:
    """The name that is the table's own or another word for it; else that with words to spare."""
    forms = {name: _forms(name) for name in names}
    for looseness in (0, 1, 2):
        for word in (_singular("".join(words_of(table))), *_ALSO_CALLED.get(table, ())):
            found = [name for name in names if forms[name][looseness] == word]
            if len(found) > 1:
                raise InputError(f"{where}: has more than one table of {table}: {some(found)}")
            if found:
                return found[0]
    return None


def table_note(table: str, name: str | None) -> list[str]:
    """A word for the summary, if the table was found under another name."""
    plain = name is None or _forms(name)[0] == _singular("".join(words_of(table)))
    return [] if plain else [f"{table}: the table {name!r}"]


def _forms(name: str) -> tuple[str, str, str]:
    """A sheet that is saved as CSV may get its workbook's name in front, or "(1)" behind."""
    title = re.sub(rf"({_SUFFIX})+$", "", name.strip(), flags=re.IGNORECASE)
    whole, last = (words_of(re.sub(r"[()\[\]]", " ", t)) for t in (title, title.split(" - ")[-1]))
    bare = [
        "".join(word for word in words if not _FILLER.fullmatch(word))
        for words in (words_of(title), last)
    ]
    return _singular("".join(whole)), _singular(bare[0]), _singular(bare[1])


def _singular(word: str) -> str:
    return re.sub("ies$", "y", word).removesuffix("s")
