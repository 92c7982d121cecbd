"""report.html: one file that needs no other, no script and no network."""

from __future__ import annotations

import base64
import importlib.resources
from collections.abc import Mapping

import jinja2
import tomli_w

from metaheur.config.documents import map_strings
from metaheur.study.plan.inputs import portable
from metaheur.study.reports.canvas import Picture
from metaheur.study.reports.results import Results
from metaheur.study.reports.table import Table, cells, numeric

_MOST_ROWS = 2000
_SECTIONS = {
    "Overview": ["tables/summary", "figures/gaps", "tables/failures"],
    "Significance": ["tables/friedman", "tables/pairs"],
    "Quality": ["tables/gaps", "tables/best", "tables/median", "tables/spread"],
    "Convergence": ["figures/convergence", "tables/iterations"],
    "Time": [
        "figures/time-to-target",
        "figures/profiles",
        "tables/seconds",
        "tables/evaluations",
        "tables/targets",
    ],
}
PARTS = [name for names in _SECTIONS.values() for name in names]


def render_page(
    results: Results,
    parts: Mapping[str, Table | Picture],
    errors: list[str],
    remarks: list[str],
) -> str:
    """`parts` are the tables and figures by their files' paths, without the suffix."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["toml"] = _toml
    source = (importlib.resources.files(__package__) / "page.html").read_text("utf-8")
    return environment.from_string(source).render(
        results=results,
        manifest=results.manifest,
        sections={
            heading: [(name, parts[name]) for name in names if name in parts]
            for heading, names in _SECTIONS.items()
            if parts.keys() & names
        },
        errors=errors,
        remarks=remarks,
        cells=cells,
        numeric=numeric,
        most_rows=_MOST_ROWS,
    )


def remarks_on(results: Results) -> list[str]:
    """What a reader must know before trusting the numbers, and any new record."""
    remarks = []
    if results.failures:
        remarks.append(f"{len(results.failures):,} of the runs failed.")
    if results.waiting:
        remarks.append(f"{results.waiting:,} of the runs are still to do: the study is incomplete.")
    if results.uncounted:
        names = ", ".join(name for name in results.algorithms if name in results.uncounted)
        remarks.append(f"Curves are against seconds: {names} did not count {results.unit}.")
    remarks += unequal_speeds(results)
    for package, versions in results.versions.items():
        if len(versions) > 1:
            listed = ", ".join(sorted(versions))
            remarks.append(f"The runs were made with different versions of {package}: {listed}.")
    for i, reference in enumerate(results.references):
        if reference.kind == "best known" and (reference.excess(results.best[i]) < 0).any():
            remarks.append(f"A run beat the best-known value of {results.instances[i]}.")
    return remarks


def unequal_speeds(results: Results) -> list[str]:
    """At equal time, a missing `@jit` outweighs any difference between two methods."""
    return [
        f"Others ran compiled for the same time as {name}, which says: {said}."
        for name, said in results.compiled.items()
        if "yes" in results.compiled.values() and "not marked" in said
    ]


def _toml(config: Mapping[str, object]) -> str:
    """Files go by their bare names, since a report is passed on."""
    config = map_strings(config, portable)
    try:
        return tomli_w.dumps(config)
    except TypeError:  # A null inside a stranger's parameter.
        return repr(config)
