"""TSPLIB's instance and tour files (Reinelt, 1991)."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur import InputError, suggest
from metaheur.files import Words, read_text, stem, write_text
from metaheur_tsp.checks import differ, fixed_partners
from metaheur_tsp.kernels.distances import Floats
from metaheur_tsp.metrics import MAX_CITIES, MAX_MATRIX_CITIES, MAX_VALUE, METRICS

if TYPE_CHECKING:
    from metaheur_tsp.problem import TSP

MAX_BYTES = 128 * 2**20
_MAX_COMMENTS = 10_000
# Whether a row's entries lie right of the diagonal, and whether they include it. The matrix is
# symmetric, so one triangle by columns is the other by rows.
_TRIANGLES = {
    f"{half}{diagonal}_{by}": ((half == "UPPER") == (by == "ROW"), bool(diagonal))
    for half in ("UPPER", "LOWER")
    for diagonal in ("", "_DIAG")
    for by in ("ROW", "COL")
}
_CHOICES = {
    "EDGE_WEIGHT_TYPE": list(METRICS),
    "EDGE_WEIGHT_FORMAT": ["FUNCTION", "FULL_MATRIX", *_TRIANGLES],
    "NODE_COORD_TYPE": ["TWOD_COORDS", "THREED_COORDS", "NO_COORDS"],
}
_KEYS = ["NAME", "COMMENT", "TYPE", "DIMENSION", "DISPLAY_DATA_TYPE", *_CHOICES]
_SECTIONS = ["NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "FIXED_EDGES"]


def read(path: Path) -> dict[str, Any]:
    """The arguments of `TSP`."""
    words = Words(read_text(path, limit=MAX_BYTES), path)
    header: dict[str, Any] = {}
    data: dict[str, Any] = {}

    def stated(key: str) -> Any:
        if key not in header:
            raise words.error(f"{key} must be given before this point")
        return header[key]

    for section in _sections(words, "TSP", _SECTIONS, header):
        size = stated("DIMENSION")
        if section == "FIXED_EDGES":
            data[section] = _edges(words, size)
        elif section == "EDGE_WEIGHT":
            if stated("EDGE_WEIGHT_TYPE") != "EXPLICIT":
                raise words.error("an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT")
            data[section] = _matrix(words, size, stated("EDGE_WEIGHT_FORMAT"))
        elif section == "DISPLAY_DATA":
            data[section] = _points(words, size, 2)
        else:
            allowed = METRICS[stated("EDGE_WEIGHT_TYPE")].dimensions
            spatial = header.get("NODE_COORD_TYPE") == "THREED_COORDS"
            data[section] = _points(words, size, allowed[-1 if spatial else 0])
    metric = stated("EDGE_WEIGHT_TYPE")
    needed = "EDGE_WEIGHT" if metric == "EXPLICIT" else "NODE_COORD"
    if needed not in data:
        raise words.error(f"the file ends without its {needed}_SECTION")
    return {
        "points": data.get("NODE_COORD", data.get("DISPLAY_DATA")),
        "distances": data.get("EDGE_WEIGHT"),
        "metric": metric,
        "fixed_edges": data.get("FIXED_EDGES", ()),
    }


def read_tour(path: str | PathLike[str], size: int) -> list[int]:
    words = Words(read_text(path, limit=MAX_BYTES), path)
    header: dict[str, Any] = {}
    cities: dict[int, None] = {}
    for _ in _sections(words, "TOUR", ["TOUR"], header):
        if header.get("DIMENSION", size) != size:
            raise words.error(f"the tour has {header['DIMENSION']} cities, the instance {size}")
        while len(cities) < size:
            city = words.integer(f"city number {len(cities) + 1} of the tour", low=1, high=size)
            if city - 1 in cities:
                raise words.error(f"city {city} is visited twice")
            cities[city - 1] = None
        for closing in ("the tour's end", "the section's end"):
            if words.peek() == "-1":
                words.word(closing)
    if not cities:
        raise words.error("the file ends without its TOUR_SECTION")
    return list(cities)


def write(path: Path, problem: TSP) -> None:
    lines = [*_head(path, "TSP", problem.size), f"EDGE_WEIGHT_TYPE : {problem.metric}"]
    points, distances = problem.points, problem.distances
    if points is not None and points.shape[1] == 3:
        lines.append("NODE_COORD_TYPE : THREED_COORDS")
    if distances is not None:
        lines += ["EDGE_WEIGHT_FORMAT : LOWER_DIAG_ROW", "EDGE_WEIGHT_SECTION"]
        lines += [_line(row[: city + 1]) for city, row in enumerate(distances)]
    if points is not None:
        lines.append("NODE_COORD_SECTION")
        lines += [f"{city} {_line(point)}" for city, point in enumerate(points, 1)]
    if problem.fixed_edges:
        edges = dict.fromkeys(f"{min(edge) + 1} {max(edge) + 1}" for edge in problem.fixed_edges)
        lines += ["FIXED_EDGES_SECTION", *edges, "-1"]
    write_text(path, "\n".join([*lines, "EOF\n"]))


def write_tour(path: Path, cities: list[int]) -> None:
    lines = [*_head(path, "TOUR", len(cities)), "TOUR_SECTION", *(str(c + 1) for c in cities)]
    write_text(path, "\n".join([*lines, "-1", "EOF\n"]))


def _head(path: Path, kind: str, size: int) -> list[str]:
    return [f"NAME : {' '.join(stem(path).split())}", f"TYPE : {kind}", f"DIMENSION : {size}"]


def _line(values: Floats) -> str:
    return " ".join(repr(value).removesuffix(".0") for value in values.tolist())


def _sections(words: Words, kind: str, names: list[str], header: dict[str, Any]) -> Iterator[str]:
    """Read keys into `header`, and stop at the start of each section for the caller to read it."""
    sections = [f"{name}_SECTION" for name in names]
    seen, comments = set(), 0
    if words.peek() is None:
        raise words.error("the file is empty")
    while words.peek() is not None:
        word = words.word("a keyword")
        key = word.partition(":")[0].upper()
        if key == "EOF":
            return
        if key not in _KEYS + sections:
            if not key[:1].isalpha():
                raise words.error(f"expected a keyword, found {word[:40]!r}; is DIMENSION right?")
            raise words.error(f"unknown keyword {key[:40]!r}; {suggest(key, _KEYS + sections)}")
        if key in seen:
            raise words.error(f"{key} is given twice")
        if key != "COMMENT":
            seen.add(key)
        elif (comments := comments + 1) > _MAX_COMMENTS:
            raise words.error(f"more than the limit of {_MAX_COMMENTS:,} comments")
        if key in sections:
            if words.peek() == ":":
                words.word("a colon")
            yield key.removesuffix("_SECTION")
        else:
            value = f"{word[len(key) :]} {words.rest_of_line()[:200]}".lstrip(": \t").upper()
            header[key] = _value(words, key, (value.split() or [""])[0][:40], kind)


def _value(words: Words, key: str, value: str, kind: str) -> str | int:
    if key == "TYPE" and value != kind:
        wanted = "a symmetric instance" if kind == "TSP" else "a tour"
        raise words.error(f"TYPE is {value!r}, but {wanted} has TYPE : {kind}")
    if key in _CHOICES and value not in _CHOICES[key]:
        raise words.error(f"{key} cannot be {value!r}; {suggest(value, _CHOICES[key])}")
    if key != "DIMENSION":
        return value
    if not value.isdecimal() or not 1 <= int(value) <= MAX_CITIES:
        raise words.error(f"DIMENSION must be from 1 to {MAX_CITIES:,}, not {value!r}")
    return int(value)


def _points(words: Words, size: int, dimensions: int) -> Floats:
    points: dict[int, list[float]] = {}
    while len(points) < size:
        city = words.integer(f"a city's number ({len(points)} of {size} read)", low=1, high=size)
        if city in points:
            raise words.error(f"city {city} is given twice")
        line = words.rest_of_line()
        try:
            points[city] = [float(word) for word in line.split(maxsplit=dimensions)]
        except ValueError:
            points[city] = []
        if len(points[city]) != dimensions or not all(abs(x) <= MAX_VALUE for x in points[city]):
            wanted = f"{dimensions} coordinates within ±{MAX_VALUE:g}"
            raise words.error(f"expected {wanted} for city {city}, found {line[:60]!r}")
    return np.array([points[city] for city in range(1, size + 1)])


def _matrix(words: Words, size: int, layout: str) -> Floats:
    if layout == "FUNCTION":
        raise words.error("EDGE_WEIGHT_FORMAT must name the matrix's layout, not FUNCTION")
    if size > MAX_MATRIX_CITIES:
        raise words.error(f"a matrix may have at most {MAX_MATRIX_CITIES:,} cities, not {size:,}")
    full = layout == "FULL_MATRIX"
    right, diagonal = (True, True) if full else _TRIANGLES[layout]
    matrix = np.zeros((size, size))
    for city in range(size):
        what = f"a distance of city {city + 1}"
        if full or not right:
            row = words.numbers(city, what, low=0, high=MAX_VALUE)
            if full and len(wrong := np.flatnonzero(differ(row, matrix[:city, city]))):
                pair = f"cities {wrong[0] + 1} and {city + 1}"
                raise words.error(f"the two distances between {pair} differ; they must be equal")
            matrix[city, :city] = row
        if diagonal:
            words.number(what)
        if right:
            row = words.numbers(size - city - 1, what, low=0, high=MAX_VALUE)
            matrix[city, city + 1 :] = row
    return matrix if full else matrix + matrix.T


def _edges(words: Words, size: int) -> list[tuple[int, int]]:
    edges: list[tuple[int, int]] = []
    while words.peek() != "-1":
        a, b = (words.integer("a fixed edge's city, or -1", low=1, high=size) for _ in range(2))
        edges.append((a - 1, b - 1))
        if len(edges) > 2 * size:
            raise words.error("there are more fixed edges than a tour has")
    words.word("-1")
    try:
        fixed_partners(edges, size, first=1)
    except InputError as error:
        raise words.error(str(error)) from error
    return edges
