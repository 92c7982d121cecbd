"""`solve`: from a problem and an algorithm to a result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from numbers import Integral
from os import PathLike
from typing import Any

from metaheur.config.loading import load_algorithm
from metaheur.config.naming import problem_name
from metaheur.config.origins import origin_of
from metaheur.config.unstructure import stop_config, unstructure
from metaheur.engine.counting import counting
from metaheur.engine.penalty import relax
from metaheur.engine.run import Run, workings
from metaheur.engine.signals import Interrupted, catching_signals
from metaheur.errors import ConfigError, MetaheurError
from metaheur.history import History
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.part import offers, walk
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import Progress, Termination
from metaheur.numbers import OPTIMALITY_GAP, readable, relative_gap
from metaheur.result import Result
from metaheur.showing import in_notebook, progress_bar
from metaheur.starts.checking import checked_start
from metaheur.terminations.gap import Gap


def solve(
    problem: Problem[Any],
    algorithm: Algorithm | str | PathLike[str] | Mapping[str, Any] = "default",
    *,
    stop: Termination | None = None,
    seed: int = 0,
    start: Any = None,
    callback: Callable[[Progress], object] | None = None,
    jobs: int = 1,
) -> Result:
    """Run an algorithm on a problem.

    Args:
        problem: The instance.
        algorithm: An object, a preset's name, a TOML file or a config as a dict.
        stop: Replaces the algorithm's own termination. A proof of optimality ends any run.
        seed: With a limit of iterations or evaluations, the same seed gives the same result.
        start: A warm start: a solution, its encoded form or a `Result`. It is checked against the
            instance, and the result is never worse.
        callback: Called with the `Progress` after each iteration; returning True ends the run.
        jobs: Worker processes, for algorithms whose iterations are independent, such as GRASP.

    Raises:
        MetaheurError: Before the run, if anything is wrong or missing.
        Interrupted: On Ctrl-C or SIGTERM, with the best result so far.
    """
    job = Job(problem, algorithm, stop=stop, seed=seed, start=start, callback=callback, jobs=jobs)
    with progress_bar(job.state) if in_notebook() else nullcontext():
        return job.execute()


class Job:
    """A run that has been checked and not yet started. Its `run` can be watched meanwhile."""

    def __init__(
        self,
        problem: Problem[Any],
        algorithm: Algorithm | str | PathLike[str] | Mapping[str, Any],
        *,
        stop: Termination | None = None,
        seed: int = 0,
        start: Any = None,
        callback: Callable[[Progress], object] | None = None,
        jobs: int = 1,
    ) -> None:
        if not isinstance(problem, Problem):
            raise ConfigError(f"the problem must be an instance of a Problem, not {problem!r}")
        for name, value, least in (("seed", seed, 0), ("jobs", jobs, 1)):
            if not isinstance(value, Integral) or value < least:
                raise ConfigError(f"{name} must be a whole number, at least {least}, not {value!r}")
        if not isinstance(algorithm, Algorithm):
            algorithm = load_algorithm(problem, algorithm)
        stop = algorithm.stop if stop is None else stop
        if stop is not None and not isinstance(stop, Termination):
            raise ConfigError(f"stop must be a Termination, such as Iterations(100), not {stop!r}")
        check_needs(problem, algorithm, stop)
        self.problem, self.algorithm, self.jobs = problem, algorithm, jobs
        self.config = unstructure(algorithm, type(problem))
        if stop is not None:
            self.config["stop"] = stop_config(stop, type(problem))
        self.run = Run(problem, stop, seed=int(seed))
        self._inner = workings(self.run)
        self._inner.callback = callback
        if start is not None:
            self.run.start = checked_start(problem, algorithm, start)

    def state(self) -> tuple[float | None, str]:
        """How far the run is, for a progress bar."""
        progress = self.run.progress
        text = f"{progress.seconds:.1f} s  iteration {progress.iteration:,}"
        if self.run.solved:
            text += f"  best {readable(progress.objective)}"
        if progress.gap is not None:
            text += f"  gap {progress.gap:.3%}"
        return self.run.spent, text

    def execute(self) -> Result:
        run = self.run
        if self.jobs > 1:
            from metaheur.engine.workers import Workers

            self._inner.workers = Workers(run, self.algorithm, self.jobs)
        try:
            with catching_signals(run) as signals:
                self._work()
            result = self._result() if run.solved else None
        finally:
            if self._inner.workers:
                self._inner.workers.close()
        if signals:
            Interrupted.last = result
            raise Interrupted(result, signals[0])
        if result is None:
            nearest = self._inner.remarks.nearest
            near = f"; the least violation was {readable(nearest)}" * (nearest < math.inf)
            near += ", but a violation is never below 0" * (nearest < 0)
            raise MetaheurError(
                f"no feasible solution was found in {run.iteration} iterations{near}"
            )
        return result

    def _work(self) -> None:
        run, problem = self.run, self.problem
        relaxed, algorithm = relax(problem, self.algorithm, run)
        with counting(run, self.algorithm):
            self._inner.effort.start_clocks()
            if run.start is not None:
                run.iteration = -1  # Gains are credited to the iteration under way: here, number 0.
                run.offer(run.start)
                run.iteration = 0
            if offers(problem, "bound") and (bound := problem.bound()) is not None:
                run.prove(bound)
            algorithm.run(relaxed, run)

    def _result(self) -> Result:
        run, problem = self.run, self.problem
        seconds, bound = run.seconds, run.bound
        if self._inner.remarks.compiled:
            _confirm(problem, run)
        gap = relative_gap(run.objective, bound)
        optimal = gap is not None and gap <= OPTIMALITY_GAP
        if bound is not None and sense(problem) * (bound - run.objective) > 0:
            if not optimal:
                raise MetaheurError(
                    f"the bound {readable(bound)} is wrong: a solution reaches "
                    f"{readable(run.objective)}; metaheur check can find the fault"
                )
            bound = run.objective
        reason = self._inner.limits.reason or "finished"
        if isinstance(reason, Termination):
            reason = next(iter(stop_config(reason, type(problem))))
        gains, counted = self._inner.gains, self._inner.effort.counted
        *_, counts, cpu_seconds = zip(*gains, strict=True)
        name, origin = getattr(problem, "name", None), origin_of(problem)
        return Result(
            problem=problem_name(type(problem)),
            instance=name if name and isinstance(name, str) else origin.name,
            options=origin.options,
            algorithm=self.config,
            seed=self._inner.streams.seed,
            objective=run.objective,
            bound=bound,
            status="optimal" if optimal else "feasible",
            iterations=run.iteration,
            seconds=seconds,
            seconds_to_best=gains[-1].seconds,
            stopped_by=reason,
            evaluations=run.evaluations,
            cpu_seconds=run.cpu_seconds,
            operators={
                name: list(tally) for name, tally in sorted(self._inner.remarks.tallies.items())
            },
            compiled=self._inner.remarks.on_compiling,
            history=History((gain[:3] for gain in gains), counts if counted else None, cpu_seconds),
            solution=run.best,
            source=problem,
        )


def _confirm(problem: Problem[Any], run: Run) -> None:
    """Machine code checks no bounds and lets integers wrap, so Python has the last word."""
    objective = float(problem.objective(run.best))
    gains = workings(run).gains
    rounding = 1e-9 * abs(gains[0].objective)
    agrees = math.isclose(objective, run.objective, rel_tol=1e-4, abs_tol=rounding)
    if not agrees or not problem.feasible(run.best):
        raise MetaheurError(
            f"compiled, {type(problem).__name__} finds its best solution feasible and worth "
            f"{readable(run.objective)}, and as Python it does not: an index is out of range or "
            "an integer overflows; METAHEUR_JIT=0 or metaheur check finds where"
        )
    run.objective = objective
    gains[-1] = gains[-1]._replace(objective=objective)


def check_needs(problem: Problem[Any], algorithm: Algorithm, stop: Termination | None) -> None:
    """Raise a `ConfigError` if any part lacks what it needs to run on `problem`."""
    for part in walk([algorithm, stop]):
        part.check_needs(problem)
    wants_gap = any(isinstance(part, Gap) for part in walk(stop))
    if wants_gap and not (algorithm.proves or offers(problem, "bound")):
        raise ConfigError(
            f"stopping at a gap needs a bound: {type(problem).__name__} has no bound method, "
            "and the algorithm has no bound part (see metaheur list bounds)"
        )
