"""Generated tables: built-in ones, and small ones for the law kit."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metaheur import InputError
from metaheur_assignment.inputs import MAX_AGENTS, MAX_JOBS, Tables

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def built_in(name: str | PathLike[str]) -> Tables | None:
    """For a name like `r5x40` that is no file's: an instance of Chu and Beasley's type D."""
    match = re.fullmatch(r"r(\d{1,9})x(\d{1,9})", str(name))
    if not match or Path(name).is_file():
        return None
    agents, jobs = map(int, match.groups())
    if not (1 <= agents <= MAX_AGENTS and 1 <= jobs <= MAX_JOBS):
        raise InputError(f"{name}: the limits are 1 to {MAX_AGENTS} agents, {MAX_JOBS:,} jobs")
    rng = np.random.RandomState(jobs)  # A frozen stream.
    needs = rng.randint(1, 101, (agents, jobs))
    costs = 111 - needs + rng.randint(-10, 11, needs.shape)
    return costs, needs, 4 * needs.sum(axis=1) // (5 * agents)


def small_tables() -> SearchStrategy[Tables]:
    """With negative and inexact costs, zero needs, and capacities from ample to impossible."""
    from hypothesis import strategies as st
    from hypothesis.extra.numpy import arrays

    @st.composite
    def tables(draw: st.DrawFn) -> Tables:
        shape = draw(st.integers(1, 3)), draw(st.integers(1, 6))
        costs, needs = (
            draw(arrays(np.int64, shape, elements=st.integers(low, 9), fill=st.nothing()))
            for low in (-3, 0)
        )
        slack = draw(arrays(np.int64, shape[0], elements=st.integers(-2, 9), fill=st.nothing()))
        capacities = np.maximum(0, needs.sum(axis=1) // shape[0] + slack)
        cost_unit, unit = (draw(st.sampled_from([1, 0.1])) for _ in range(2))
        return costs * cost_unit, needs * unit, capacities * unit

    return tables()
