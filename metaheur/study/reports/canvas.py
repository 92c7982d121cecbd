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
# Curves often coincide; one shows through the gaps of another, in print too.
_DASHES = ["-", (0, (5, 1.5)), (0, (2, 1.2)), (0, (6, 1.2, 1.2, 1.2))]
MOST_LINES = 2 * len(_COLOURS)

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
    lap, colour = divmod(position, len(_COLOURS))
    return {"color": _COLOURS[colour], "linestyle": _DASHES[(position + lap) % len(_DASHES)]}


def caption(name: str, width: int = 44) -> str:
    """A name that fits, without the control characters that XML forbids."""
    name = re.sub(r"[\x00-\x1f]", " ", name)
    half = width // 2
    return name if len(name) <= width else f"{name[: half - 1]}…{name[-half:]}"


def panels(titles: list[str], names: list[str]) -> tuple[Figure, list[Axes]]:
    """A panel for each title, under a legend of `names`.

    The margins are set by hand, in inches: a layout engine would double the time of a report.
    """
    columns = {1: 1, 2: 2, 4: 2}.get(len(titles), 3)
    rows = math.ceil(len(titles) / columns)
    labels = [caption(name) for name in names]
    across = max(1, min(8, 115 // (8 + max(map(len, labels)))))
    width, height = (WIDTH - 0.35) / columns, 2.2 if columns == 3 else 3.1
    whole = rows * height + 0.45 + 0.2 * math.ceil(len(names) / across)
    figure, axes = Figure(figsize=(WIDTH, whole)), []
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        left, bottom = 0.75 + column * width, 0.55 + (rows - 1 - row) * height
        box = (left / WIDTH, bottom / whole, (width - 0.55) / WIDTH, (height - 0.58) / whole)
        axes.append(figure.add_axes(box))
        axes[-1].set_title(caption(title, 100 // columns), loc="left", y=1.0)
    lines = [Line2D([], [], **pen(position)) for position in range(len(names))]
    figure.legend(lines, labels, loc="upper center", ncols=across, handlelength=3)
    return figure, axes


def label_all(figure: Figure, x: str, y: str) -> None:
    figure.supxlabel(x, fontsize=10, y=0.05 / figure.get_figheight())
    figure.supylabel(y, fontsize=10, x=0.01)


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
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(title, note, svg.getvalue(), pdf.getvalue())
