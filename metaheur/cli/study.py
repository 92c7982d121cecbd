"""`metaheur study`: run, report and tune."""

from __future__ import annotations

import json
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from metaheur.cli.display import print_rows
from metaheur.engine.signals import Interrupted

if TYPE_CHECKING:
    from metaheur.study import Report

app = typer.Typer(
    help="Compare algorithms over instances and seeds, or tune one.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study.")]
Jobs = Annotated[int, typer.Option(help="Worker processes on this machine.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
]

_MOST_ROWS = 20


@app.command()
def run(
    study: StudyFile,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder for runs and report.")
    ],
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Make the runs that the folder lacks, and write the report."""
    import metaheur.study

    with _resumable():
        outcome = metaheur.study.run(study, output, jobs=jobs, scheduler=scheduler)
    _conclude(outcome)


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder.")],
    against: Annotated[
        str | None,
        typer.Option(
            metavar="MEASURE",
            help="The axis of the curves: seconds, cpu_seconds, evaluations or iterations.",
        ),
    ] = None,
) -> None:
    """Write the report from the runs that are there, even if the study is unfinished."""
    import metaheur.study

    _conclude(metaheur.study.report(folder, against=against and against.replace("-", "_")))


@app.command()
def tune(
    study: StudyFile,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="BEST.toml", help="Write the best algorithm.")
    ],
    folder: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for runs and report.  [default: BEST-tuning]"),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Search the study's [tune.space], and judge the best on instances that it has not seen."""
    import metaheur.study

    with _resumable():
        tuning = metaheur.study.tune(study, output, folder=folder, jobs=jobs, scheduler=scheduler)
    changes = [f"{path} = {json.dumps(value)}" for path, value in tuning.changes.items()]
    lines = changes or ["none: no trial beat the untuned algorithm"]
    rows = [("" if i else "changes", line) for i, line in enumerate(lines)]
    rows.append(("gain", f"{tuning.training_gain:+.3%} on the instances tuned on"))
    rows.append(("", f"{tuning.held_out_gain:+.3%} on the held-out instances, compared below"))
    print_rows([*rows, ("written", str(output))], sys.stdout)
    print()
    _conclude(tuning.report)


@contextmanager
def _resumable() -> Iterator[None]:
    def stop(number: int, _: object) -> None:
        raise Interrupted(None, number)

    usual = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    except KeyboardInterrupt as interrupt:
        print("Interrupted: finished runs are kept; the same command resumes.", file=sys.stderr)
        raise typer.Exit(128 + getattr(interrupt, "signal", signal.SIGINT)) from None
    finally:
        signal.signal(signal.SIGTERM, usual)


def _conclude(outcome: Report) -> None:
    from metaheur.study.reports.table import plain_lines

    if outcome.finished:
        print(*plain_lines(outcome.tables["summary"])[: 1 + _MOST_ROWS], "", sep="\n")
    counts = {"finished": outcome.finished, "failed": outcome.failed, "to do": outcome.waiting}
    runs = ", ".join(f"{count:,} {state}" for state, count in counts.items() if count)
    print_rows([("runs", runs), ("report", str(outcome.folder / "report.html"))], sys.stdout)
    for error in outcome.errors:
        print(f"error: {error}", file=sys.stderr)
    if outcome.failed:
        details = outcome.folder / "failures"
        print(f"error: runs failed (see {details}); running again retries them", file=sys.stderr)
    raise typer.Exit(1 if outcome.errors or outcome.failed else 0)
