"""A solution's picture, through its problem's `plot`."""

from __future__ import annotations

import io
import re
import warnings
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
_STYLE: Any = {
    "text.parse_math": False,  # A name with dollar signs is text, not a formula.
    "text.usetex": False,
    "svg.fonttype": "none",  # Text, not outlines: a viewer can search it, and has more fonts.
    "svg.hashsalt": "",
    "pdf.fonttype": 42,
}
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def check_plot(problem: Problem[Any], path: Path) -> None:
    require(problem, "plot", by="plotting")
    if path.suffix.lower() not in _METADATA:
        raise ConfigError(f"{path}: a plot's name must end in .svg, .png or .pdf")


def plot(problem: Problem[Any], solution: Any, path: str | PathLike[str]) -> None:
    """Draw `solution` to an SVG, PNG or PDF file. It needs no display."""
    check_plot(problem, Path(path))
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.text import Text

    suffix, buffer = Path(path).suffix.lower(), io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        if suffix == ".svg":
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure = Figure(figsize=(8, 8), layout="constrained")
        problem.plot(solution, figure.add_subplot())
        for text in figure.findobj(Text):
            text.set_text(_NOT_XML.sub("\ufffd", text.get_text()))
            if suffix == ".svg":
                text.set_path_effects([])  # Any effect turns text into outlines.
        figure.savefig(
            buffer, format=suffix[1:], dpi=160, bbox_inches="tight", metadata=_METADATA[suffix]
        )
    data = buffer.getvalue()
    if suffix == ".svg":  # The labels of ticks are made only while saving.
        data = _NOT_XML.sub("\ufffd", data.decode().replace("\r\n", "\n")).encode()
    write_bytes(path, data)
