"""The table of best-known values."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterator
from pathlib import Path

from metaheur.errors import InputError
from metaheur.files import read_text
from metaheur.study.folder import Known
from metaheur.study.plan.section import at

MAX_BYTES = 16 * 2**20

_HEADINGS = {
    "instance": {"instances", "instancename", "name", "file"},
    "value": {"best", "bestknown", "bestknownvalue", "bks", "objective", "optimum", "opt"},
}
_UNKNOWN = ("", "-", "?", "na", "n/a", "#n/a")
_OPTIMAL = ("optimal", "optimum", "opt")
_UNPROVED = ("", "bestknown", "best", "bks", "feasible")


def read_best_known(path: Path) -> dict[str, Known]:
    """A CSV of at most 16 MiB with the columns `instance`, `value` and, optionally, `kind`."""
    found: dict[str, Known] = {}
    for line, row, delimiter in _rows(path):
        if row.get("value", "absent").lower() in _UNKNOWN:
            continue
        with at(f"{path}, line {line}"):
            name = re.sub(r"^'(?=[=+\-@])", "", row.get("instance", ""))
            known = _known(row.get("value", ""), row.get("kind", ""), delimiter)
            if not name:
                raise InputError("the instance is missing")
            if found.setdefault(name, known) != known:
                raise InputError(f"{name!r} is listed twice, differently")
    return found


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str], str]]:
    """The rows below the first line that looks like the header."""
    text = read_text(path, limit=MAX_BYTES)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        header: list[str] = []
        try:
            for cells in reader:
                cells = [cell.strip() for cell in cells]
                if names := _header(cells):
                    header = names
                elif header and any(cells) and not cells[0].startswith(("#", "```")):
                    if any(cells[len(header) :]):
                        raise InputError(f"{path}, line {reader.line_num}: more cells than columns")
                    yield reader.line_num, dict(zip(header, cells, strict=False)), delimiter
                elif not header and reader.line_num > 100:
                    break
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from error
        if header:
            return
    raise InputError(f"{path}: no line names the columns instance and value")


def _header(cells: list[str]) -> list[str]:
    """The columns' names, if these cells are a header. Another word counts if it has no rival."""
    names = [re.sub(r"[\s_-]", "", cell.lower()) for cell in cells]
    for name, others in _HEADINGS.items():
        if name not in names and len(found := others.intersection(names)) == 1:
            names[names.index(found.pop())] = name
    return names if _HEADINGS.keys() <= set(names) else []


def _known(text: str, kind: str, delimiter: str) -> Known:
    word = re.sub(r"[\s_-]", "", kind.lower())
    if word not in _OPTIMAL + _UNPROVED:
        raise InputError(f"kind must be optimal or best-known, not {kind!r:.40}")
    number = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text.replace("\N{MINUS SIGN}", "-"))
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        raise InputError(f"the comma in {text!r} is ambiguous; write 1234 or 1.234")
    if delimiter == ";" and re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", number):
        raise InputError(f"the point in {text!r} is ambiguous; write 1234 or 1.2340")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+|\.\d{3})", number):
        number = number.replace(".", "").replace(",", ".")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", number):
        number = number.replace(",", "")
    number = number.replace(",", ".")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"the value must be a number, not {text!r:.40}")
    digits = re.fullmatch(r"[-+]?\d*\.(\d*[1-9]\d*)(?:[eE]([-+]?\d{1,3}))?", number)
    decimals = len(digits[1]) - int(digits[2] or 0) if digits and not value.is_integer() else 0
    return Known(value, word in _OPTIMAL, 0.5 * 10.0**-decimals if decimals > 0 else 0.0)
