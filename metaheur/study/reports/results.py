"""A folder's runs, arranged by instance and algorithm."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur.history import MEASURES, check_measure
from metaheur.numbers import OPTIMALITY_GAP, readable
from metaheur.result import Result
from metaheur.study.folder import Folder, InstanceEntry, run_key

Floats = NDArray[np.floating[Any]]

EQUAL = 1e-9
"""Objectives that differ by less than this fraction are the same, summed in another order."""


class Record(NamedTuple):
    """A finished run. The fields before `effort` are columns of runs.csv.

    `effort` and the first column of `history` are in the measure that the curves are drawn against.
    """

    seed: int
    objective: float
    seconds: float
    seconds_to_best: float
    iterations: int
    bound: float | None
    status: str
    stopped_by: str
    file: str
    cpu_seconds: float | None
    evaluations: int | None
    effort: float
    history: Floats


class Failure(NamedTuple):
    instance: str
    algorithm: str
    seed: int
    cause: str


@attrs.frozen
class Reference:
    """What an instance's gaps and targets are measured from."""

    value: float
    kind: str
    slack: float
    sense: float

    def excess(self, objective: Any) -> Any:
        """How much worse an objective, or each of an array, is; 0 within rounding."""
        excess = self.sense * (np.asarray(objective, dtype=float) - self.value)
        return np.where(np.abs(excess) <= self.slack, 0.0, excess)[()]

    def gap(self, objective: Any) -> Any:
        """The excess in per cent. There is no percentage of 0, so then any excess is NaN."""
        excess = self.excess(objective)
        if self.value:
            return 100 * excess / abs(self.value)
        return np.where((excess == 0) | np.isinf(excess), excess, math.nan)[()]


class Results:
    """`runs[i][a]` are the finished runs of algorithm `a` on instance `i`.

    Effort is measured in `against`; `uncounted` names the algorithms with runs that lack it.
    `compiled` has what the runs of an algorithm say of that, if a time limit ended them.
    """

    def __init__(self, folder: Folder, against: str | None = None) -> None:
        self.manifest = manifest = folder.read_manifest()
        self.against = against or manifest.report.against
        check_measure(self.against)
        self.unit = MEASURES[self.against]
        self.uncounted: set[str] = set()
        self.sense = -1.0 if manifest.maximise else 1.0
        self.instances = [entry.label for entry in manifest.instances]
        self.algorithms = [entry.label for entry in manifest.algorithms]
        self.failures: list[Failure] = []
        self.failed = np.zeros((len(self.instances), len(self.algorithms)), dtype=int)
        self.waiting = 0
        self.versions: dict[str, set[str]] = {}
        self.compiled: dict[str, str] = {}
        self.runs = [
            [list(self._read(folder, i, a)) for a in range(len(self.algorithms))]
            for i in range(len(self.instances))
        ]
        self.finished = sum(len(runs) for row in self.runs for runs in row)
        self.references = [self._reference(i, entry) for i, entry in enumerate(manifest.instances)]
        self.best = self.over_runs(lambda run: run.objective, max if manifest.maximise else min)
        self.median = np.array(
            [
                [self.median_of(i, a, [r.objective for r in runs]) for a, runs in enumerate(row)]
                for i, row in enumerate(self.runs)
            ]
        )

    def median_of(self, i: int, a: int, objectives: list[float]) -> float:
        """With each failed run as infinitely bad; NaN if no run was tried."""
        objectives = objectives + [self.sense * math.inf] * self.failed[i, a]
        return float(np.median(objectives)) if objectives else math.nan

    def over_runs(self, value: Callable[[Record], float], summary: Callable[..., Any]) -> Floats:
        """A summary for each instance and algorithm; NaN where there is no run."""
        return np.array(
            [
                [summary([value(run) for run in runs]) if runs else math.nan for runs in row]
                for row in self.runs
            ],
            dtype=float,
        )

    def gaps(self, objectives: Floats) -> Floats:
        """The gaps of a matrix with a row for each instance."""
        return np.array(
            [ref.gap(row) for ref, row in zip(self.references, objectives, strict=True)]
        )

    def times_to_target(self, i: int, a: int) -> Floats:
        """Each run's effort to the target; infinite for one that missed it, or failed."""
        reference, times = self.references[i], []
        allowed = self.manifest.report.target_gap * abs(reference.value) + reference.slack
        for run in self.runs[i][a]:
            reached = self.sense * (run.history[:, 2] - reference.value) <= allowed
            times.append(run.history[reached.argmax(), 0] if reached.any() else math.inf)
        return np.array(times + [math.inf] * self.failed[i, a])

    def errors(self) -> Iterator[str]:
        """Results that cannot be: one of the two values, or the objective's code, is wrong."""
        for i, entry in enumerate(self.manifest.instances):
            if not (runs := self._all_runs(i)):
                continue
            name, best = min(runs, key=lambda pair: self.sense * pair[1].objective)
            found = f"{name} on {entry.label}, seed {best.seed}, reached {readable(best.objective)}"
            if (known := entry.known) and known.optimal:
                beating = sum(self.references[i].excess(run.objective) < 0 for _, run in runs)
                if beating:
                    others = f" ({beating:,} runs beat it)" if beating > 1 else ""
                    yield f"{found}, better than the optimal value {readable(known.value)}{others}"
            bounds = [(self.sense * r.bound, prover) for prover, r in runs if r.bound is not None]
            if bounds:
                bound, prover = max(bounds)
                proof = f"the bound {readable(self.sense * bound)} that {prover} proved"
                slack = OPTIMALITY_GAP * abs(bound) + self.references[i].slack
                if self.sense * best.objective < bound - slack:
                    yield f"{found}, better than {proof}"
                elif known and self.sense * known.value < bound - slack:
                    yield f"{entry.label} is listed at {readable(known.value)}, better than {proof}"

    def _read(self, folder: Folder, i: int, a: int) -> Iterator[Record]:
        instance, algorithm = self.manifest.instances[i], self.manifest.algorithms[a]
        for seed in algorithm.seeds:
            key = run_key(instance.key, algorithm.key, seed)
            if stored := folder.read_run(key):
                file, result, versions = stored
                for package, version in versions.items():
                    self.versions.setdefault(package, set()).add(version)
                if result.stopped_by in ("seconds", "cpu_seconds") and result.compiled:
                    self.compiled[algorithm.label] = result.compiled
                if math.isnan((record := self._record(result, file)).effort):
                    self.uncounted.add(algorithm.label)
                yield record
            elif (cause := folder.read_failure(key)) is not None:
                self.failures.append(Failure(instance.label, algorithm.label, seed, cause))
                self.failed[i, a] += 1
            else:
                self.waiting += 1

    def _record(self, result: Result, file: str) -> Record:
        effort, efforts = getattr(result, self.against), result.history.spent(self.against)
        rows = result.history or [(result.seconds, result.iterations, result.objective)]
        history = np.array(rows, dtype=float)
        history[:, 0] = efforts or effort
        if effort is None or (result.history and efforts is None):
            effort = math.nan
        fields = {name: getattr(result, name) for name in Record._fields[:-2] if name != "file"}
        return Record(**fields, file=file, effort=effort, history=history)

    def _all_runs(self, i: int) -> list[tuple[str, Record]]:
        pairs = zip(self.algorithms, self.runs[i], strict=True)
        return [(algorithm, run) for algorithm, runs in pairs for run in runs]

    def _reference(self, i: int, entry: InstanceEntry) -> Reference:
        runs = [run for _, run in self._all_runs(i)]
        if known := entry.known:
            value, kind = known.value, "optimal" if known.optimal else "best known"
        else:
            value = self.sense * min((self.sense * r.objective for r in runs), default=math.nan)
            kind = "proved" if any(run.status == "optimal" for run in runs) else "best found"
        size = abs(value) or min(1.0, max((np.abs(r.history[:, 2]).max() for r in runs), default=0))
        slack = EQUAL * size + (known.rounding if known else 0.0)
        return Reference(value, kind, slack, self.sense)


def objective_after(run: Record, iterations: int) -> float:
    """The best after so many iterations; NaN if a limit ended the run before."""
    if run.iterations < iterations and run.stopped_by not in ("optimal", "finished"):
        return math.nan
    count = np.searchsorted(run.history[:, 1], iterations, side="right")
    return float(run.history[count - 1, 2]) if count else math.nan
