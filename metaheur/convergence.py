"""The picture of a run's history."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from metaheur.errors import ConfigError
from metaheur.files import write_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Without dates, the same run gives the same file.
_UNDATED: dict[str, Any] = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}
_SIZE = (6.4, 4.0)


class Curve(NamedTuple):
    """The best objective after each effort; the last point is the end of the run."""

    efforts: Sequence[float]
    objectives: Sequence[float]
    measure: str
    bound: float | None
    title: str


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in _UNDATED:
        raise ConfigError(f"{path}: a plot's name must end in .svg, .png or .pdf")


def draw(curve: Curve, path: Path | None, axes: Axes | None, label: str | None) -> Axes:
    """Draw on `axes` or else a new figure, which is pyplot's unless it is meant for a file."""
    import matplotlib
    from matplotlib.figure import Figure

    if path is not None:
        check_picture(path)
    if axes is None and path is None:
        from matplotlib import pyplot

        axes = pyplot.figure(figsize=_SIZE, layout="constrained").add_subplot()
    elif axes is None:
        axes = Figure(figsize=_SIZE, layout="constrained").add_subplot()
    gains = list(range(len(curve.efforts) - 1))
    axes.step(curve.efforts, curve.objectives, ".-", where="post", markevery=gains, label=label)
    if curve.bound is not None:
        axes.axhline(curve.bound, color="grey", linestyle="--", linewidth=1, label="bound")
    axes.set(xlabel=curve.measure, ylabel="best objective")
    axes.set_title(curve.title, parse_math=False)
    if label or curve.bound is not None:
        for text in axes.legend().get_texts():
            text.set_parse_math(False)
    if path is not None:
        suffix, buffer = path.suffix.lower(), io.BytesIO()
        figure: Any = axes.figure
        settings: Any = {"svg.hashsalt": "", "svg.fonttype": "none", "pdf.fonttype": 42}
        with matplotlib.rc_context(settings):
            figure.savefig(buffer, format=suffix[1:], dpi=160, metadata=_UNDATED[suffix])
        write_bytes(path, buffer.getvalue())
    return axes
