"""Writing the report of a study's folder."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import attrs

from metaheur.errors import ConfigError, suggest
from metaheur.files import write_bytes, write_text
from metaheur.result import Result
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
        errors: Results that beat a value marked optimal, or a proved bound.
        tables: Each table, by the name of its files in `tables/`.
    """

    folder: Path
    instances: tuple[str, ...] = attrs.field(repr=False)
    algorithms: tuple[str, ...] = attrs.field(repr=False)
    finished: int
    failed: int
    waiting: int
    errors: tuple[str, ...]
    tables: Mapping[str, Table] = attrs.field(repr=False)
    _files: Mapping[tuple[str, str], list[str]] = attrs.field(repr=False)

    def results(self, instance: str, algorithm: str) -> list[Result]:
        """The finished runs under these labels, in the order of their seeds in the study."""
        for label, known in ((instance, self.instances), (algorithm, self.algorithms)):
            if label not in known:
                raise ConfigError(f"the study has no {label!r}; {suggest(label, known)}")
        return [Result.read(self.folder / file) for file in self._files[instance, algorithm]]


def report(folder: str | PathLike[str]) -> Report:
    """Write `runs.csv`, `report.html`, the tables and the figures from the runs in `folder`.

    It needs nothing outside the folder, and works on a study that is unfinished or still running.
    """
    # scipy and matplotlib take seconds to import, and workers import this package too.
    from metaheur.study.reports import figures, page, statistics, tables, verdicts

    results, path = stored.Results(Folder(folder)), Path(folder)
    tables.runs_table(results).write(path / "runs.csv")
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
    html = page.render_page(results, parts, errors, page.remarks_on(results))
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
        files={
            (instance, algorithm): [run.file for run in runs]
            for instance, row in zip(results.instances, results.runs, strict=True)
            for algorithm, runs in zip(results.algorithms, row, strict=True)
        },
    )
