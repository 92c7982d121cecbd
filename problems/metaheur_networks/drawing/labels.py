"""Labels that overlap neither each other nor a node, and keep off the links where they can."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from metaheur_networks.drawing import style
from metaheur_networks.drawing.layout import Points

# East, west, north and south, and then the directions between them.
_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 290, 250])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_LINK_SAMPLES = 20_000
_LONGEST = 32
# An outline round the letters would turn them into paths in an SVG.
_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": "white", "linewidth": 0, "alpha": 0.75}


class Label(NamedTuple):
    text: str
    point: Points
    strong: bool
    minor: bool = False


def printable(text: str) -> str:
    """On one line, without the characters that no font has and XML forbids."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", " ".join(text.split()))


def add_unseen(axes: Axes, text: str, point: Points) -> None:
    """Text that does not show, but that a search in an SVG or a PDF finds at its place."""
    unseen = Text(point[0], point[1], printable(text), alpha=0, size=4, parse_math=False)
    axes.figure.add_artist(unseen).set(transform=axes.transData, in_layout=False)


def add_labels(
    axes: Axes, labels: Iterable[Label], nodes: Points, segments: Points, size: float, reach: float
) -> set[str]:
    """Place the labels in turn, leaving out any that has no room; return those shown in full.

    `reach` is a marker's radius. The axes must have their final size: all distances here are in
    points on the page.
    """

    def on_page(points: Points) -> Points:
        return np.asarray(axes.transData.transform(points.reshape(-1, 2)) * 72 / axes.figure.dpi)

    frame = axes.bbox.get_points() * 72 / axes.figure.dpi
    ink = _along(on_page(segments).reshape(-1, 2, 2))
    centres = on_page(nodes)
    halves = np.full_like(centres, reach)
    shown = set()
    for label in labels:
        font = FontProperties(size=size - label.minor, weight="bold" if label.strong else "normal")
        whole = printable(label.text)
        text = whole if len(whole) <= _LONGEST else whole[: _LONGEST - 1] + "…"
        width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        half, anchor = np.array([width / 2 + 0.5, size / 2]), on_page(label.point)[0]
        # From the anchor to the middle of a box that just clears the marker in each direction.
        edge = _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
        offsets = np.concatenate([edge * half + _DIRECTIONS * (reach + gap) for gap in (1.2, 4)])
        spots = anchor + offsets
        foreign = np.abs(centres - anchor).max(axis=1) > 1
        apart = np.abs(spots[:, None] - centres[foreign]) - half - halves[foreign]
        clearance = apart.max(axis=2)
        free = (clearance >= 0).all(axis=1)
        free &= ((spots - half >= frame[0] - 12) & (spots + half <= frame[1] + 12)).all(axis=1)
        if not free.any():
            continue
        near = ink[(np.abs(ink - anchor) < 2 * half + reach + 6).all(axis=1)]
        crossed = (np.abs(spots[:, None] - near) < half + 1).all(axis=2).sum(axis=1)
        # A label beside another node would be taken for that node's.
        beside = (clearance[:, : foreign[: len(nodes)].sum()] < 5).sum(axis=1)
        penalty = crossed + 10 * beside + 0.2 * np.arange(len(spots))
        best = int(np.where(free, penalty, math.inf).argmin())
        centres, halves = np.vstack([centres, spots[best]]), np.vstack([halves, half])
        axes.annotate(
            text,
            (label.point[0], label.point[1]),
            (offsets[best, 0], offsets[best, 1] - 0.36 * size),
            textcoords="offset points",
            ha="center",
            va="baseline",
            fontproperties=font,
            color=style.MUTED if label.minor else style.INK,
            parse_math=False,
            bbox=_BACKING,
            zorder=6,
        )
        if text == whole:
            shown.add(label.text)
    return shown


def _along(segments: Points) -> Points:
    """Points spread evenly over the segments."""
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    step = max(2.0, lengths.sum() / _LINK_SAMPLES)
    runs = [
        np.linspace(a, b, int(n / step) + 2) for (a, b), n in zip(segments, lengths, strict=True)
    ]
    return np.concatenate([np.empty((0, 2)), *runs])
