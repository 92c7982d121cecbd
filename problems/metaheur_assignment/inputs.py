"""What users give: files, tables and plans, each with its checks."""

from __future__ import annotations

import re
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur import InputError
from metaheur.files import Words, read_text, stem

Array: TypeAlias = NDArray[Any]
Tables: TypeAlias = tuple[Array, Array, Array]

MAX_AGENTS, MAX_JOBS, MAX_ENTRY = 200, 5000, 1e11


def read(path: str | PathLike[str], instance: int | None) -> tuple[Tables, str, tuple[str, ...]]:
    """The tables, the name and the notes of one instance in a file, counted from 1."""
    text = re.sub(r"#[^\n]*", "", read_text(path, limit=2**26))
    words = Words(text, path)
    count = words.integer("the number of instances", low=1) if _has_count(text) else 1
    found = [_tables(words) for _ in range(count)]
    words.end()
    if instance is not None and not 1 <= instance <= count:
        raise InputError(f"{path}: instance must be from 1 to {count}, not {instance}")
    if count == 1:
        return found[0], stem(path), ()
    number = instance or 1
    note = f"instance {number} of {count}; the option instance chooses"
    return found[number - 1], f"{stem(path)}-{number}", (note,)


def _has_count(text: str) -> bool:
    """The first line tells, unless the file has one number a line or all on one."""
    first, second, *_ = (len(line.split()) for line in f"{text.strip()}\n\n".split("\n", 2))
    if first == 2 or (first, second) == (1, 2):
        return first == 1
    words = text.split()
    try:
        agents, jobs = map(float, words[:2])
    except ValueError:
        return False
    if (size := 2 + agents * (2 * jobs + 1)) == len(words):
        return False
    return first == 1 or size < len(words)


def _tables(words: Words) -> Tables:
    agents = words.integer("the number of agents", low=1, high=MAX_AGENTS)
    jobs = words.integer("the number of jobs", low=1, high=MAX_JOBS)
    costs = words.numbers(agents * jobs, "a cost", low=-MAX_ENTRY, high=MAX_ENTRY)
    needs = words.numbers(agents * jobs, "a resource need", low=0, high=MAX_ENTRY)
    capacities = words.numbers(agents, "a capacity", low=0, high=MAX_ENTRY)
    return costs.reshape(agents, jobs), needs.reshape(agents, jobs), capacities


def as_array(values: ArrayLike) -> Array:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"costs, needs and capacities must be numbers in rows: {error}") from error
    array.flags.writeable = False
    return array


def check_tables(costs: Array, needs: Array, capacities: Array) -> None:
    if costs.ndim != 2 or not (1 <= len(costs) <= MAX_AGENTS and 1 <= len(costs.T) <= MAX_JOBS):
        raise InputError(
            f"the costs must be a table of 1 to {MAX_AGENTS} agents by 1 to {MAX_JOBS:,} jobs, "
            f"not of the shape {costs.shape}"
        )
    for name, table, shape, low in (
        ("costs", costs, costs.shape, -MAX_ENTRY),
        ("needs", needs, costs.shape, 0),
        ("capacities", capacities, costs.shape[:1], 0),
    ):
        if table.shape != shape:
            raise InputError(f"the {name} must have the shape {shape}, not {table.shape}")
        for place in np.argwhere(~((table >= low) & (table <= MAX_ENTRY)))[:1]:
            raise InputError(
                f"{name}{place.tolist()} must be from {low:g} to {MAX_ENTRY:g}, "
                f"not {table[tuple(place)]:g}"
            )


def as_agents(values: Any, agents: int, jobs: int) -> Array:
    try:
        chosen = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        chosen = np.empty(0)
    if chosen.shape != (jobs,) or not np.isin(chosen, np.arange(agents)).all():
        raise InputError(f"a plan must give each of {jobs} jobs an agent from 0 to {agents - 1}")
    return chosen.astype(np.int64)
