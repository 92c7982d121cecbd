from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur import ConfigError, InputError
from metaheur.files import write_bytes
from metaheur_networks.highs import worker

Indices = NDArray[np.int64]


def model_suffix(path: str | PathLike[str]) -> str:
    """The format that a model file's name asks for."""
    suffix = Path(os.fspath(path).removesuffix(".gz")).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise ConfigError(f"{path}: a model file's name must end in .lp or .mps, then maybe .gz")
    return suffix


class Model:
    """A sparse minimisation over non-negative variables, under construction."""

    def __init__(self) -> None:
        self._columns: list[tuple[NDArray[Any], ...]] = []
        self._rows: list[tuple[NDArray[Any], ...]] = []
        self._entries: list[tuple[NDArray[Any], ...]] = []
        self._width = self._height = 0

    def variables(
        self, costs: ArrayLike, most: ArrayLike = math.inf, *, whole: bool = False
    ) -> Indices:
        """Add a variable for each cost; return their columns."""
        self._columns.append(np.broadcast_arrays(costs, most, whole))
        first, self._width = self._width, self._width + len(self._columns[-1][0])
        return np.arange(first, self._width)

    def equal(self, values: ArrayLike) -> Indices:
        """Add an equation for each right-hand side; return their rows."""
        return self._between(values, values)

    def at_most(self, values: ArrayLike) -> Indices:
        """Add an inequality for each right-hand side; return their rows."""
        return self._between(-math.inf, values)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Add to coefficients; the three arguments are broadcast against each other."""
        self._entries.append(np.broadcast_arrays(rows, columns, values))

    def arrays(self) -> dict[str, Any]:
        """The finished model, column by column, as `Solver.reports` takes it."""
        from scipy.sparse import csc_array

        costs, most, whole = _joined(self._columns, np.float64, np.float64, np.bool_)
        lower, upper = _joined(self._rows, np.float64, np.float64)
        rows, columns, values = _joined(self._entries, np.int32, np.int32, np.float64)
        matrix = csc_array((values, (rows, columns)), shape=(len(lower), len(costs)))
        matrix.eliminate_zeros()
        return {
            "costs": costs,
            "most": most,
            "whole": whole,
            "lower": lower,
            "upper": upper,
            "starts": matrix.indptr,
            "rows": matrix.indices,
            "values": matrix.data,
        }

    def write(self, path: str | PathLike[str], names: Sequence[str]) -> None:
        """Write an LP or MPS file. The columns past the `names` are called x and their number."""
        suffix, highs = model_suffix(path), worker.load(self.arrays())
        for column in range(self._width):
            highs.passColName(column, names[column] if column < len(names) else f"x{column}")
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "model" + suffix)
            if highs.writeModel(str(draft)).name == "kError":
                raise InputError(f"{path}: HiGHS could not write the model")
            write_bytes(path, draft.read_bytes())

    def _between(self, lower: ArrayLike, upper: ArrayLike) -> Indices:
        self._rows.append(np.broadcast_arrays(lower, upper))
        first, self._height = self._height, self._height + len(self._rows[-1][0])
        return np.arange(first, self._height)


def _joined(pieces: list[tuple[NDArray[Any], ...]], *kinds: type) -> list[NDArray[Any]]:
    return [
        np.concatenate([piece[part] for piece in pieces], axis=None, dtype=kind)
        for part, kind in enumerate(kinds)
    ]
