"""The descriptive tables of a report."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from metaheur.study.reports.results import EQUAL, Floats, Record, Results, objective_after
from metaheur.study.reports.statistics import Comparison
from metaheur.study.reports.table import Table

_SECONDS = "#.3g"
_GAP = ",.3f"
_GAP_NOTE = (
    "A gap is how much worse than the reference a value is, in per cent. The reference is the "
    "listed optimal or best-known value, or else the best that this study found or proved."
)
_FAILURE_NOTE = (
    "A failed run counts as worse than any answer, so there is no median where half or more failed."
)


def runs_table(results: Results) -> Table:
    first, rest = Record._fields[:3], Record._fields[3:-2]
    rows = [
        [*_labels(results, i, a), *run[:3], results.references[i].gap(run.objective), *run[3:-2]]
        for i, a, runs in _cells(results)
        for run in runs
    ]
    return Table("Runs", ["instance", "algorithm", *first, "gap_percent", *rest], rows)


def summary(results: Results, comparison: Comparison) -> Table:
    medians, bests = results.gaps(results.median), results.gaps(results.best)
    seconds = results.over_runs(lambda run: run.seconds, np.mean)
    shared = ~np.isnan(medians).any(axis=1)
    rows = []
    for a in comparison.order:
        hits = [
            reference.excess(run.objective) <= 0
            for reference, row in zip(results.references, results.runs, strict=True)
            for run in row[a]
        ]
        share = (
            100 * sum(hits) / tried if (tried := len(hits) + results.failed[:, a].sum()) else None
        )
        means = [_mean(values[shared, a]) for values in (medians, bests, seconds)]
        rows.append([results.algorithms[a], comparison.ranks[a], *means, share, len(hits)])
    note = f"Rank 1 is the best. Gaps and seconds are means over the instances. {_GAP_NOTE}"
    if own := sum(reference.kind == "best found" for reference in results.references):
        note += f" For {own} of the instances it is the best found, which may be far from optimal."
    if left_out := int((~shared).sum()):
        note += (
            f" The means leave out {left_out} of the instances, which lack an algorithm's runs "
            "or whose reference is 0."
        )
    if results.failures:
        note += f" {_FAILURE_NOTE}"
    gaps = ["mean gap of medians %", "of bests %"]
    return Table(
        "Summary",
        ["algorithm", "mean rank", *gaps, "seconds", "% at reference", "runs"],
        rows,
        note=note,
        formats={1: ".2f", 2: _GAP, 3: _GAP, 4: _SECONDS, 5: ".0f"},
    )


def quality_tables(results: Results) -> dict[str, Table]:
    gaps, best = results.gaps(results.median), "The best of each row is bold."
    failed = f" {_FAILURE_NOTE}" if results.failures else ""
    note = _GAP_NOTE + failed
    return {
        "gaps": _by_algorithm(results, "Median gap, %", gaps, 1, _GAP, note, reference=True),
        "best": _by_algorithm(results, "Best objective", results.best, results.sense, None, best),
        "median": _by_algorithm(
            results, "Median objective", results.median, results.sense, None, best + failed
        ),
        "spread": _spread(results),
    }


def time_tables(results: Results) -> dict[str, Table]:
    seconds = results.over_runs(lambda run: run.seconds, np.median)
    note = "All work on the instance counts; reading it and compiling kernels do not."
    tables = {"seconds": _by_algorithm(results, "Median seconds a run", seconds, 1, _SECONDS, note)}
    counts = results.over_runs(lambda run: _or_nan(run.evaluations), np.median)
    if not np.isnan(counts).all():
        note = (
            "An evaluation is one move priced or one solution valued. A dash means that a run was "
            "not counted: a part that does not report its own took part."
        )
        title = "Median evaluations a run"
        tables["evaluations"] = _by_algorithm(results, title, counts, 1, ",.0f", note)
    return tables | {"targets": _targets(results)}


def after_iterations(results: Results) -> Table:
    counts = results.manifest.report.iterations
    if not counts:
        most = max((run.iterations for _, _, runs in _cells(results) for run in runs), default=1)
        counts = sorted({max(1, most), *(10**power for power in range(len(str(most))))})
    rows = []
    for i, a, runs in _cells(results):
        medians = [results.median_of(i, a, [objective_after(r, n) for r in runs]) for n in counts]
        rows.append([*_labels(results, i, a), *results.references[i].gap(medians)])
    return Table(
        "Median gap after so many iterations, %",
        ["instance", "algorithm", *(f"{count:,}" for count in counts)],
        rows,
        note="A dash means that a limit ended a run before. An iteration of one algorithm may "
        "cost far more than one of another.",
        formats=dict.fromkeys(range(2, 2 + len(counts)), _GAP),
    )


def failures(results: Results) -> Table:
    note = "The folder failures/ has the details. Running the study again retries these runs."
    columns = ["instance", "algorithm", "seed", "cause"]
    return Table("Failed runs", columns, results.failures, note=note, formats={2: "d"})


def target_in_words(results: Results) -> str:
    gap = results.manifest.report.target_gap
    return f"a gap of {100 * gap:g}% or less" if gap else "the reference value"


def _by_algorithm(
    results: Results,
    title: str,
    values: Floats,
    sense: float,
    spec: str | None,
    note: str,
    *,
    reference: bool = False,
) -> Table:
    lead = ["instance", "reference", "kind"] if reference else ["instance"]
    rows: list[list[Any]] = []
    bold: list[tuple[int, Any]] = []
    for i, (label, known) in enumerate(zip(results.instances, results.references, strict=True)):
        rows.append([*[label, known.value, known.kind][: len(lead)], *values[i]])
        costs = sense * values[i]
        least = np.fmin.reduce(costs)
        if len(costs) > 1 and math.isfinite(least):
            bold += [
                (i, len(lead) + a) for a in np.flatnonzero(costs - least <= EQUAL * abs(least))
            ]
    columns = [*lead, *results.algorithms]
    formats = dict.fromkeys(range(len(lead), len(columns)), spec) if spec else {}
    return Table(title, columns, rows, note=note, formats=formats, bold=bold)


def _spread(results: Results) -> Table:
    rows = []
    for i, a, runs in _cells(results):
        values = np.array([run.objective for run in runs])
        worst = values.min() if results.manifest.maximise else values.max()
        spread = [np.ptp(np.percentile(values, [25, 75])), values.std(ddof=1)] if runs[1:] else []
        middle = [results.best[i, a], np.median(values), values.mean(), worst]
        rows.append([*_labels(results, i, a), len(runs), *middle, *(spread or [None, None])])
    mean = ",.1f" if all(abs(row[5]) >= 100 for row in rows) else ",.6g"
    return Table(
        "Spread over seeds",
        ["instance", "algorithm", "runs", "best", "median", "mean", "worst", "IQR", "SD"],
        rows,
        note="Of the finished runs. IQR is the interquartile range, "
        "SD the sample standard deviation.",
        formats={5: mean, 7: ",.4g", 8: ",.4g"},
    )


def _targets(results: Results) -> Table:
    rows: list[list[Any]] = []
    for i, a, runs in _cells(results):
        times = results.times_to_target(i, a)
        reached = int(np.isfinite(times).sum())
        timed = results.against == "seconds"
        to_best = np.median([run.seconds_to_best if timed else run.history[-1, 0] for run in runs])
        counts = [reached, len(times) - reached]
        rows.append([*_labels(results, i, a), *counts, np.median(times), to_best])
    unit = results.unit
    return Table(
        "Time to target",
        ["instance", "algorithm", "reached", "missed", f"{unit} to target", f"{unit} to own best"],
        rows,
        note=f"The target is {target_in_words(results)}. {unit.capitalize()} are medians over all "
        "runs: one that missed or failed counts as infinitely slow, so there is no median unless "
        "most reached the target.",
        formats=dict.fromkeys((4, 5), _SECONDS if "seconds" in unit else ",.0f"),
    )


def _cells(results: Results) -> Iterator[tuple[int, int, list[Record]]]:
    for i, row in enumerate(results.runs):
        yield from ((i, a, runs) for a, runs in enumerate(row) if runs)


def _labels(results: Results, i: int, a: int) -> list[Any]:
    return [results.instances[i], results.algorithms[a]]


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value
