"""What a person sees of a run: a live bar, then a summary."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from metaheur.engine.run import Run
from metaheur.interfaces.problem import Problem
from metaheur.numbers import readable
from metaheur.result import Result

Row = tuple[str, str]


def print_rows(rows: Iterable[Row], file: TextIO) -> None:
    for label, text in rows:
        print(f"{label:<11} {text}", file=file, flush=True)


def summary(result: Result, problem: Problem[Any], algorithm: str) -> list[Row]:
    rows = [
        ("algorithm", f"{algorithm}, seed {result.seed}"),
        ("objective", f"{readable(result.objective)} ({result.status})"),
    ]
    if result.bound is not None:
        rows.append(("bound", f"{readable(result.bound)} (certified gap {result.gap:.4%})"))
    rows += problem.summarise(result.solution).items()
    rows.append(("iterations", f"{result.iterations:,} (stopped by: {result.stopped_by})"))
    rows.append(("seconds", f"{result.seconds:.3f} (best found at {result.seconds_to_best:.3f})"))
    return rows


@contextmanager
def live_progress(run: Run) -> Iterator[None]:
    """Show the run on stderr, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def render() -> Table:
        progress, spent = run.progress, run.spent
        text = f"{progress.seconds:.1f} s  iteration {progress.iteration:,}"
        if run.solved:
            text += f"  best {readable(progress.objective)}"
        if progress.gap is not None:
            text += f"  gap {progress.gap:.3%}"
        line = Table.grid(padding=(0, 2))
        line.add_row(ProgressBar(None if spent is None else 1.0, spent or 0.0, width=20), text)
        return line

    console = Console(stderr=True)
    with Live(get_renderable=render, console=console, transient=True, redirect_stdout=False):
        yield
