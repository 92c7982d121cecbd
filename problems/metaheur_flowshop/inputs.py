"""What users give: files, tables of times and orders of jobs, each with its checks."""

from __future__ import annotations

import re
from copy import copy
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur import InputError
from metaheur.files import Words, read_text, stem

Array: TypeAlias = NDArray[Any]

MAX_JOBS, MAX_MACHINES, MAX_TIME = 5000, 200, 1e9
_CAPTION = re.compile(r"^[^\w\n]*[^\W\d][^\n]*|#[^\n]*", re.MULTILINE)


def read(path: str | PathLike[str], instance: int | None) -> tuple[Array, str, tuple[str, ...]]:
    """The times, the name and the notes of one instance in a file, counted from 1."""
    words = Words(_CAPTION.sub(_unless_data, read_text(path, limit=2**26)), path)
    tables = [_table(words)]
    while words.peek() is not None:
        tables.append(_table(words))
    if instance is not None and not 1 <= instance <= len(tables):
        raise InputError(f"{path}: instance must be from 1 to {len(tables)}, not {instance}")
    (times, by_job), name, notes = tables[(instance or 1) - 1], stem(path), []
    if by_job:
        notes.append("the file has a row for each job")
    if len(tables) > 1:
        name += f"-{instance or 1}"
        notes.append(f"instance {instance or 1} of {len(tables)}; the option instance chooses")
    return times, name, tuple(notes)


def _unless_data(line: re.Match[str]) -> str:
    """A row of times whose first is mistyped is an error, not a caption."""
    words = line[0].split()
    numbers = sum(word.replace(".", "").isdigit() for word in words)
    return line[0] if numbers == len(words) - 1 > 1 and words[0][0] != "#" else ""


def _table(words: Words) -> tuple[Array, bool]:
    """The times, and whether only the length of the rows showed that they are jobs."""
    jobs = words.integer("the number of jobs", low=1, high=MAX_JOBS)
    machines = words.integer("the number of machines", low=1, high=MAX_MACHINES)
    if len(extra := words.rest_of_line().split()) > 3:
        raise words.error(
            f"expected at most a seed and two bounds after the sizes, found {len(extra)} values"
        )
    by_job = jobs != machines > 1 and _has_rows(copy(words), jobs, machines)
    times = words.numbers(jobs * machines, "a processing time", low=0, high=MAX_TIME)
    if by_job or not _is_paired(times, machines) or words.peek() is None:
        if rest := words.rest_of_line():
            raise words.error(f"unexpected {rest[:40]!r} after {machines} rows of {jobs} times")
        return times.reshape(jobs, machines) if by_job else times.reshape(machines, jobs).T, by_job
    rest_of_pairs = words.numbers(len(times), "a machine or its time", low=0, high=MAX_TIME)
    if not _is_paired(pairs := np.concatenate([times, rest_of_pairs]), machines):
        raise words.error("each job must list all machines in the same order, as in a flow shop")
    return pairs[1::2].reshape(jobs, machines), False


def _has_rows(words: Words, count: int, length: int) -> bool:
    return all(
        words.peek() and words.word("") and len(words.rest_of_line().split()) == length - 1
        for _ in range(count)
    )


def _is_paired(numbers: Array, machines: int) -> bool:
    """Whether every other number counts through the machines, from 0 or from 1."""
    labels = numbers[::2]
    return labels[0] <= 1 and np.array_equal(labels - labels[0], np.arange(len(labels)) % machines)


def as_times(values: ArrayLike) -> Array:
    """A checked table that cannot be changed: of integers, if all times are whole."""
    try:
        times = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"the times must be a table of numbers: {error}") from error
    if times.ndim != 2 or not times.size or len(times) > MAX_JOBS or len(times.T) > MAX_MACHINES:
        raise InputError(
            f"the times must be a table of 1 to {MAX_JOBS:,} jobs by 1 to {MAX_MACHINES} machines, "
            f"not of the shape {times.shape}"
        )
    for job, machine in np.argwhere(~((times >= 0) & (times <= MAX_TIME)))[:1]:
        raise InputError(
            f"times[{job}][{machine}] must be from 0 to {MAX_TIME:g}, not {times[job, machine]:g}"
        )
    times = times if (times % 1).any() else times.astype(np.int64)
    times.flags.writeable = False
    return times


def as_order(values: Any, jobs: int) -> Array:
    try:
        order = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        order = np.empty(0)
    if order.shape != (jobs,) or not np.array_equal(np.sort(order), np.arange(jobs)):
        raise InputError(f"the order must hold the jobs 0 to {jobs - 1}, each once")
    return order.astype(np.int64)
