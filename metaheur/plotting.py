"""A solution's picture, through its problem's `plot`."""

from __future__ import annotations

import io
from os import PathLike
from pathlib import Path
from typing import Any

from metaheur.errors import ConfigError
from metaheur.files import write_bytes
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem

# Without dates, the same design gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None},
    ".png": {},
    ".pdf": {"CreationDate": None},
}


def check_plot(problem: Problem[Any], path: Path) -> None:
    require(problem, "plot", by="plotting")
    if path.suffix.lower() not in _METADATA:
        raise ConfigError(f"{path}: a plot's name must end in .svg, .png or .pdf")


def plot(problem: Problem[Any], solution: Any, path: str | PathLike[str]) -> None:
    """Draw `solution` to an SVG, PNG or PDF file. It needs no display."""
    check_plot(problem, Path(path))
    import matplotlib
    from matplotlib.figure import Figure

    suffix, buffer = Path(path).suffix.lower(), io.BytesIO()
    # A name with dollar signs is text, not a formula.
    with matplotlib.rc_context({"text.parse_math": False, "svg.hashsalt": "", "pdf.fonttype": 42}):
        figure = Figure(figsize=(8, 8), layout="constrained")
        problem.plot(solution, figure.add_subplot())
        figure.savefig(
            buffer, format=suffix[1:], dpi=160, bbox_inches="tight", metadata=_METADATA[suffix]
        )
    write_bytes(path, buffer.getvalue())
