"""QAPLIB's formats. Numbers wrap freely over lines in both."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from metaheur.files import Words, read_text, write_text
from metaheur_qap.kernels.swaps import Floats, Integers

MAX_SIZE = 1000
MAX_ENTRY = 1e15


def read(path: Path) -> tuple[Floats, Floats]:
    """A `.dat` file: n, then two matrices of n by n."""
    words = Words(read_text(path), path)
    size = words.integer("the size", low=1, high=MAX_SIZE)
    flows, distances = (
        words.numbers(size**2, f"an entry of the {which} matrix", low=-MAX_ENTRY, high=MAX_ENTRY)
        for which in ("first", "second")
    )
    words.end()
    return flows.reshape(size, size), distances.reshape(size, size)


def write(path: Path, flows: Floats, distances: Floats) -> None:
    matrices = ["".join(map(_line, matrix.tolist())) for matrix in (flows, distances)]
    write_text(path, "\n".join([f"{len(flows)}\n", *matrices]))


def read_solution(path: Path, size: int) -> tuple[float, Integers]:
    """A `.sln` file's stated cost and its permutation, which may count from 0 or from 1."""
    words = Words(read_text(path, limit=2**20).replace(",", " "), path)
    if (stated := words.integer("the size")) != size:
        raise words.error(f"this solution has the size {stated}, but the instance has {size}")
    cost = words.number("the cost")
    locations: list[int] = []
    for _ in range(size):
        low, high = int(size in locations), size - (0 in locations)
        if (location := words.integer("a location", low=low, high=high)) in locations:
            raise words.error(f"the location {location} is there twice")
        locations.append(location)
    words.end()
    return cost, np.array(locations) - min(locations)


def write_solution(path: Path, cost: float, locations: Integers) -> None:
    write_text(path, _line([len(locations), cost]) + _line((locations + 1).tolist()))


def _line(numbers: list[float]) -> str:
    return " ".join(repr(number).removesuffix(".0") for number in numbers) + "\n"
