"""CSV files, with any usual separator and encoding."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from metaheur import InputError
from metaheur_networks.formats.decoding import decode
from metaheur_networks.formats.tables.sheet import (
    HEADER_ROWS,
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Recogniser,
    Sheet,
    recognised,
    too_large,
)

_SEPARATORS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_FENCE = re.compile(r"\A```\w*(?=\n)|\n```\s{0,9}\Z")  # Left by copying from Markdown.
_PADDED_QUOTE = re.compile(r'(?<=[^"]") +(?=[,;\t|]|$)', re.MULTILINE)


def parse_delimited(data: bytes, where: str, recognise: Recogniser, encoding: str | None) -> Sheet:
    """The separator is the one under which some row has the most recognised cells."""
    text, notes = decode(data, where, encoding)
    text = _FENCE.sub("", text)
    if max(map(text.count, _SEPARATORS)) > MAX_CELLS or text.count("\n") > MAX_ROWS:
        raise too_large(where)
    filled = (line for line in io.StringIO(text[: 2**20]) if line.strip(_SEPARATORS + ' "\n'))
    head = list(islice(filled, HEADER_ROWS))

    def score(separator: str) -> tuple[int, int]:
        rows = [[cell.strip(' "\n') for cell in line.split(separator)] for line in head]
        most = max((recognised(row, recognise) for row in rows), default=0)
        return most, sum(len(row) > 1 for row in rows)

    separator = max(_SEPARATORS, key=score)
    sheet = Sheet(where, _rows(text, where, separator), separator)
    sheet.notes += notes
    return sheet


def delimited_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading quote, dropped on reading."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    text = buffer.getvalue()
    # Excel needs the byte-order mark to see UTF-8; other programs are happier without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _rows(text: str, where: str, separator: str) -> Iterator[list[str]]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", _PADDED_QUOTE.sub("", text)))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for row in reader:
            yield [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row]
            start = reader.line_num + 1
    except csv.Error as error:
        cause = f"a double quote is unmatched, or a cell is too long ({error})"
        raise InputError(f"{where}, line {start}: {cause}") from error
