"""Writing the report of a study's folder."""

from __future__ import annotations

import base64
import logging
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from metaheur.errors import ConfigError, suggest
from metaheur.files import write_bytes, write_text
from metaheur.result import Result
from metaheur.showing import as_text
from metaheur.study.folder import Folder
from metaheur.study.reports import results as stored
from metaheur.study.reports.table import Table

_SUFFIXES = {"tables": (".csv", ".md", ".tex"), "figures": (".svg", ".pdf")}


@attrs.frozen(kw_only=True, eq=False)
class Report:
    """Where a study stands.

    Attributes:
        folder: Holds `report.html`, `runs.csv`, `tables/` and `figures/`.
        instances: Their labels.
        algorithms: Their labels.
        finished: How many runs have a result.
        failed: How many raised an error or lost their worker.
        waiting: How many have not been tried.
        made: How many runs the call that gave this report made; the others were stored.
        errors: Results that beat a value marked optimal, or a proved bound.
        tables: Each table, by the name of its files in `tables/`.
    """

    folder: Path
    instances: tuple[str, ...] = attrs.field(repr=False)
    algorithms: tuple[str, ...] = attrs.field(repr=False)
    finished: int
    failed: int
    waiting: int
    made: int = 0
    errors: tuple[str, ...]
    tables: Mapping[str, Table] = attrs.field(repr=False)
    _files: Mapping[tuple[str, str], list[str]] = attrs.field(repr=False)
    _runs: Table | None = attrs.field(default=None, repr=False)
    _remarks: Sequence[str] = attrs.field(default=(), repr=False)
    _curves: bytes | None = attrs.field(default=None, repr=False)

    def results(self, instance: str, algorithm: str) -> list[Result]:
        """The finished runs under these labels, in the order of their seeds in the study."""
        for label, known in ((instance, self.instances), (algorithm, self.algorithms)):
            if label not in known:
                raise ConfigError(f"the study has no {label!r}; {suggest(label, known)}")
        return [Result.read(self.folder / file) for file in self._files[instance, algorithm]]

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each run, and the columns of `runs.csv`.

        A failed run has the status `failed` and no values. It needs the extra `pandas`.
        """
        runs = self._runs or Table("", [], [])
        rows = list(runs.rows)
        for failure in self.tables["failures"].rows if "failures" in self.tables else ():
            known = dict(zip(runs.columns, failure[:3], strict=False)) | {"status": "failed"}
            rows.append([known.get(column) for column in runs.columns])
        frame = attrs.evolve(runs, rows=rows).to_pandas()
        counts = [name for name in ("iterations", "evaluations") if name in frame]
        return frame.astype({name: "Int64" for name in counts if frame[name].isna().any()})

    def _repr_html_(self) -> str:
        lines = [
            f"Runs: {self.finished:,} finished, {self.made:,} made just now. "
            f"The whole report is {self.folder / 'report.html'}",
            *(f"Error: {error}." for error in self.errors),
            *self._remarks,
        ]
        parts = [f"<p>{as_text(line)}</p>" for line in lines]
        parts += [self.tables[n]._repr_html_() for n in ("summary", "failures") if n in self.tables]
        if self._curves:
            source = f"data:image/svg+xml;base64,{base64.b64encode(self._curves).decode()}"
            parts.append(f'<img alt="Convergence" style="max-width: 100%" src="{source}">')
        return "".join(parts)


def report(folder: str | PathLike[str], *, against: str | None = None) -> Report:
    """Write `runs.csv`, `report.html`, the tables and the figures from the runs in `folder`.

    It needs nothing outside the folder, and works on a study that is unfinished or still running.

    Args:
        folder: A study's folder.
        against: What curves and times to target are measured in, in place of the study's choice:
            `seconds`, `cpu_seconds`, `evaluations` or `iterations`.
    """
    # scipy and matplotlib take seconds to import, and workers import this package too.
    from metaheur.study.reports import figures, page, statistics, tables, verdicts

    results, path = stored.Results(Folder(folder), against), Path(folder)
    remarks = page.remarks_on(results)
    for remark in page.unequal_speeds(results):
        logging.getLogger("metaheur").warning("%s", remark)
    if results.uncounted:
        results = stored.Results(Folder(folder), "seconds")
    every_run = tables.runs_table(results)
    every_run.write(path / "runs.csv")
    comparison = statistics.compare(results)
    made = {
        "summary": tables.summary(results, comparison),
        **verdicts.significance_tables(results, comparison),
        **tables.quality_tables(results),
        "iterations": tables.after_iterations(results),
        **tables.time_tables(results),
    }
    if results.failures:
        made["failures"] = tables.failures(results)
    pictures = figures.draw_figures(results, comparison.order)
    parts = {f"tables/{name}": table for name, table in made.items()} | {
        f"figures/{name}": picture for name, picture in pictures.items()
    }
    for name in page.PARTS:
        for suffix in _SUFFIXES[name.partition("/")[0]]:
            file, part = path / f"{name}{suffix}", parts.get(name)
            if part is None:
                file.unlink(missing_ok=True)
            elif isinstance(part, Table):
                part.write(file)
            else:
                write_bytes(file, getattr(part, suffix[1:]))
    errors = list(results.errors())
    html = page.render_page(results, parts, errors, remarks)
    write_text(path / "report.html", html)
    return Report(
        folder=path,
        instances=tuple(results.instances),
        algorithms=tuple(results.algorithms),
        finished=results.finished,
        failed=len(results.failures),
        waiting=results.waiting,
        errors=tuple(errors),
        tables=made,
        runs=every_run,
        remarks=remarks,
        curves=pictures["convergence"].svg if pictures else None,
        files={
            (instance, algorithm): [run.file for run in runs]
            for instance, row in zip(results.instances, results.runs, strict=True)
            for algorithm, runs in zip(results.algorithms, row, strict=True)
        },
    )
