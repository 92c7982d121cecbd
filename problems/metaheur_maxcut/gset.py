"""The Gset format: a line `n m`, then m lines `u v weight`, with nodes counted from 1."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError
from metaheur.files import Words, read_text, write_text

MAX_NODES = 2_000_000
MAX_EDGES = 10_000_000
MAX_WEIGHT = 1e15

_COMMENT = re.compile(r"[#%].*")
_LINE = re.compile(r"\S.*")
_BLOCK = 2**18


def read(path: Path) -> tuple[int, NDArray[np.int64], NDArray[np.float64]]:
    """The number of nodes, the edges' ends counted from 0, and their weights."""
    text = _COMMENT.sub("", read_text(path))
    header = _LINE.search(text)
    start = header.end() if header else 0
    words = Words(text[:start], path)
    size = words.integer("the number of nodes", low=1, high=MAX_NODES)
    if header and words.peek() is None:
        raise words.error("expected the numbers of nodes and edges on this line")
    count = words.integer("the number of edges", low=0, high=MAX_EDGES)
    if extra := words.rest_of_line():
        raise words.error(f"unexpected {extra[:40]!r} after the numbers of nodes and edges")

    first_edge = _LINE.search(text, start)
    width = 2 if first_edge and len(first_edge[0].split(maxsplit=2)) == 2 else 3
    tables, left = [np.empty((0, width))], count
    for line, block in _blocks(text, start):
        table = _quickly(block, size, width, left)
        tables.append(_slowly(block, size, width, left, path, line) if table is None else table)
        left -= len(tables[-1])
    if left:
        line = text.rstrip().count("\n") + 1
        raise InputError(
            f"{path}, line {line}: the file ends after {count - left:,} of {count:,} edges"
        )
    table = np.concatenate(tables)
    return size, table[:, :2].astype(np.int64) - 1, table[:, 2] if width == 3 else np.ones(count)


def write(path: Path, size: int, edges: NDArray[np.int64], weights: NDArray[np.float64]) -> None:
    rows = zip((edges + 1).tolist(), weights.tolist(), strict=True)
    lines = [f"{u} {v} {repr(weight).removesuffix('.0')}\n" for (u, v), weight in rows]
    write_text(path, f"{size} {len(lines)}\n" + "".join(lines))


def _blocks(text: str, start: int) -> Iterator[tuple[int, str]]:
    """Pieces of whole lines that are not all blank, each with the number of its first line."""
    line = text.count("\n", 0, start) + 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        if not (block := text[start:end]).isspace():
            yield line, block
        start, line = end, line + block.count("\n")


def _quickly(block: str, size: int, width: int, most: int) -> NDArray[np.float64] | None:
    """The block's edges, or None if anything is odd."""
    if len(block) > 2 * _BLOCK:
        return None
    try:
        table = np.loadtxt(block.split("\n"), ndmin=2)
    except ValueError:
        return None
    ends = table[:, :2]
    sound = table.shape[1] == width and len(table) <= most and (abs(table) <= MAX_WEIGHT).all()
    return table if sound and ((ends >= 1) & (ends <= size) & (ends % 1 == 0)).all() else None


def _slowly(
    block: str, size: int, width: int, most: int, path: Path, first_line: int
) -> NDArray[np.float64]:
    """The block's edges word by word, to name the place of a fault."""
    words = Words("\n" * (first_line - 1) + block, path)
    rows: list[list[float]] = []
    for line in _LINE.findall(block):
        row = [float(words.integer("a node", low=1, high=size))]
        if len(rows) == most:
            raise words.error("there are more edges than the first line says")
        if len(line.split(maxsplit=width)) != width:
            wanted = "two nodes and a weight" if width == 3 else "two nodes, as in the first edge"
            raise words.error(f"expected {wanted}, found {line.strip()[:40]!r}")
        row.append(words.integer("a node", low=1, high=size))
        if width == 3:
            row.append(words.number("a weight", low=-MAX_WEIGHT, high=MAX_WEIGHT))
        rows.append(row)
    return np.array(rows)
