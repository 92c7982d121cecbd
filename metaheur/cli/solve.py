from __future__ import annotations

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from metaheur.cli.arguments import Changes, InstanceName, ProblemName, ReaderOptions, assignments
from metaheur.cli.display import print_rows, summary
from metaheur.cli.outputs import Exports, Picture, check_outputs, write_outputs
from metaheur.config.loading import load_algorithm, read_problem
from metaheur.config.naming import find_class
from metaheur.config.structure import structure_stop
from metaheur.convergence import check_picture
from metaheur.engine.signals import Interrupted
from metaheur.errors import ConfigError, InputError
from metaheur.files import stem
from metaheur.files.writing import check_distinct, check_writable
from metaheur.history import check_measure
from metaheur.result import Result, dumps
from metaheur.showing import progress_bar
from metaheur.solving import Job

_NOT_JSON = (".xlsx", ".csv", ".toml", ".py", ".svg", ".png", ".pdf", ".graphml", ".geojson")


def solve(
    problem: ProblemName,
    instance: InstanceName,
    algorithm: Annotated[
        str, typer.Option("-a", "--algorithm", metavar="PRESET|FILE.toml", help="What to run.")
    ] = "default",
    changes: Changes = None,
    options: ReaderOptions = None,
    seed: Annotated[int, typer.Option(help="The random seed.")] = 0,
    iterations: Annotated[int | None, typer.Option(help="Stop after so many.")] = None,
    seconds: Annotated[float | None, typer.Option(help="Stop after this time.")] = None,
    evaluations: Annotated[
        int | None, typer.Option(help="Stop after so many moves priced and solutions valued.")
    ] = None,
    cpu_seconds: Annotated[
        float | None, typer.Option(help="Stop after this processor time, over all workers.")
    ] = None,
    target: Annotated[float | None, typer.Option(help="Stop at this objective.")] = None,
    jobs: Annotated[int, typer.Option(help="Worker processes.")] = 1,
    start: Annotated[
        Path | None, typer.Option(metavar="RESULT.json", help="Start from this result.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="RESULT.json|-", help="Write the result."),
    ] = None,
    plot: Picture = None,
    plot_history: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the best objective over the run.")
    ] = None,
    against: Annotated[
        str,
        typer.Option(
            metavar="MEASURE",
            help="The axis of --plot-history: seconds, cpu_seconds, evaluations or iterations.",
        ),
    ] = "seconds",
    exports: Exports = None,
    checked: Annotated[
        bool, typer.Option("--checked", help="Verify every step, and stop at one that is wrong.")
    ] = False,
) -> None:
    """Solve an instance. The stop flags replace the algorithm's own termination."""
    cls = find_class("problems", problem)
    method = load_algorithm(cls, algorithm, assignments(changes, "--set"))
    limits = {"iterations": iterations, "seconds": seconds, "target": target}
    limits |= {"evaluations": evaluations, "cpu_seconds": cpu_seconds}
    limits = {name: value for name, value in limits.items() if value is not None}
    stop = structure_stop(limits, cls) if limits else None
    reader_options = assignments(options, "-p")
    subject = read_problem(cls, instance, **reader_options)
    to_stdout = str(output) == "-"
    inputs = [instance, algorithm, *map(str, reader_options.values())]
    check_distinct(filter(None, [output, plot, plot_history, *(exports or ())]), inputs)
    if output and not to_stdout:
        _check_result_name(output)
    check_outputs(subject, plot, exports or ())
    check_measure(against := against.replace("-", "_"))
    if plot_history:
        check_picture(plot_history)
        check_writable(plot_history)
    warm = Result.read(start) if start else None
    try:
        job = Job(subject, method, stop=stop, seed=seed, start=warm, jobs=jobs)
    except InputError as error:
        raise InputError(f"{start}: {error}" if start else str(error)) from error

    report = sys.stderr if to_stdout else sys.stdout
    print_rows(
        [("" if i else "instance", line) for i, line in enumerate(subject.describe())], report
    )
    if warm and (lost := [key for key in warm.options if key not in reader_options]):
        flags = " ".join(f"-p {key}={warm.options[key]}" for key in lost)
        print_rows([("start", f"{start} was made with {flags}, and this run is not")], report)
    result, status = _execute(job, checked)
    if result is not None:
        result = attrs.evolve(
            result, instance=result.instance or stem(instance), options=reader_options
        )
        if to_stdout:
            sys.stdout.write(dumps(result))
        else:
            try:
                if output:
                    result.write(output)
            finally:
                print_rows(summary(result, subject, algorithm), report)
        write_outputs(subject, result.solution, plot, exports or ())
        if plot_history:
            result.plot(plot_history, against=against)
    raise typer.Exit(status)


def _check_result_name(output: Path) -> None:
    if output.suffix.lower() in _NOT_JSON:
        raise ConfigError(f"{output}: -o writes JSON; for other files use --export or --plot")
    check_writable(output)


def _execute(job: Job, checked: bool) -> tuple[Result | None, int]:
    """The result, if there is one, and the exit status."""
    violation: Any = ()
    mode: Any = nullcontext()
    if checked:
        from metaheur.testing.cases.modes import compiling
        from metaheur.testing.checked import check_steps

        mode = compiling(False)
        job.algorithm, violation = check_steps(job.problem, job.algorithm), AssertionError
    try:
        with mode, progress_bar(job.state):
            result = job.execute()
        if checked:
            print("Checked: no step broke a law.", file=sys.stderr)
        return result, 0
    except Interrupted as stop:
        kept = "this is the best result so far" if stop.result else "there was no solution yet"
        print(f"Interrupted: {kept}.", file=sys.stderr)
        return stop.result, 128 + stop.signal
    except violation as error:
        print(error, file=sys.stderr)
        return None, 1
