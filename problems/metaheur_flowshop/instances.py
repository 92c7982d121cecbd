"""Generated tables of times: built-in ones, and small ones for the law kit."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metaheur import InputError
from metaheur_flowshop.inputs import MAX_JOBS, MAX_MACHINES, Array

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def built_in(name: str | PathLike[str]) -> Array | None:
    """For a name like `r20x5` that is no file's: times from 1 to 99 that never change."""
    match = re.fullmatch(r"r(\d{1,9})x(\d{1,9})", str(name))
    if not match or Path(name).is_file():
        return None
    jobs, machines = map(int, match.groups())
    if not (1 <= jobs <= MAX_JOBS and 1 <= machines <= MAX_MACHINES):
        raise InputError(f"{name}: the limits are 1 to {MAX_JOBS:,} jobs, {MAX_MACHINES} machines")
    return np.random.RandomState(jobs).randint(1, 100, (jobs, machines))  # A frozen stream.


def small_times() -> SearchStrategy[Array]:
    """From one job or machine up, with ties, and with zero and inexact times."""
    from hypothesis import strategies as st
    from hypothesis.extra.numpy import arrays

    shapes = st.tuples(st.integers(1, 6), st.integers(1, 4))
    whole = arrays(np.int64, shapes, elements=st.integers(0, 9), fill=st.nothing())
    return st.builds(np.multiply, whole, st.sampled_from([1, 0.1]))
