"""What the figures share: a style for each algorithm, panels, axes and the export."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

WIDTH = 10.0

# Okabe and Ito's colours, which colour-blind readers tell apart, with a darker yellow.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#8c7a00"]
_DASHES = ["-", (0, (4, 1.5))]
MOST_LINES = len(_COLOURS) * len(_DASHES)

_STYLE: Any = {
    "text.parse_math": False,  # A name with dollar signs is text.
    "svg.fonttype": "none",
    "svg.hashsalt": "",
    "pdf.fonttype": 42,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.4,
    "legend.frameon": False,
}


class Picture(NamedTuple):
    title: str
    note: str
    svg: bytes
    pdf: bytes


@contextmanager
def drawing() -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def pen(position: int) -> dict[str, Any]:
    dash, colour = divmod(position, len(_COLOURS))
    return {"color": _COLOURS[colour], "linestyle": _DASHES[dash]}


def caption(name: str, width: int = 44) -> str:
    """A name that fits, without the control characters that XML forbids."""
    name = re.sub(r"[\x00-\x1f]", " ", name)
    half = width // 2
    return name if len(name) <= width else f"{name[: half - 1]}…{name[-half:]}"


def panels(titles: list[str], names: list[str]) -> tuple[Figure, list[Axes]]:
    """A panel for each title, under a legend of `names`."""
    columns = {1: 1, 2: 2, 4: 2}.get(len(titles), 3)
    rows = math.ceil(len(titles) / columns)
    labels = [caption(name) for name in names]
    across = max(1, min(8, 130 // (8 + max(map(len, labels)))))
    height = rows * (2.3 if columns == 3 else 3.2) + 0.4 + 0.22 * math.ceil(len(names) / across)
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(caption(title, 110 // columns), loc="left", y=1.0)
    lines = [Line2D([], [], **pen(position)) for position in range(len(names))]
    figure.legend(lines, labels, loc="outside upper center", ncols=across, handlelength=2.6)
    return figure, axes


def logarithmic(panel: Axes, low: float, high: float) -> None:
    """Make x logarithmic, with plain numbers for ticks."""
    panel.set_xscale("log")
    panel.set_xlim(low, high)
    steps = (1.0,) if high > 60 * low else (1.0, 2.0, 5.0)
    panel.xaxis.set_major_locator(LogLocator(subs=steps, numticks=7))
    plain_ticks(panel.xaxis)


def plain_ticks(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def export(figure: Figure, title: str, note: str) -> Picture:
    svg, pdf = io.BytesIO(), io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    figure.set_layout_engine("none")  # Laying out takes longer than drawing; once is enough.
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(title, note, svg.getvalue(), pdf.getvalue())
