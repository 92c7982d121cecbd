"""A table, and its forms as CSV, Markdown and LaTeX."""

from __future__ import annotations

import csv
import io
import itertools
import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from metaheur.errors import ConfigError
from metaheur.extras import import_extra
from metaheur.files import write_text
from metaheur.numbers import readable
from metaheur.showing import as_text

_LONGEST_TABULAR = 45
_LONGEST_IN_A_CELL = 100
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # After \\ they are arguments.
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


class Cell(NamedTuple):
    text: str
    number: bool
    bold: bool


@attrs.frozen
class Table:
    """Rows of text and numbers. Text stays text in every form that it is written in.

    Attributes:
        title: Its caption.
        columns: The header.
        rows: Text, numbers, and None or NaN where there is no value.
        note: How to read it.
        formats: A format specification, such as `.2f`, by column number. CSV keeps all digits.
        bold: The row and column numbers of the cells that stand out.

    >>> print(Table("Costs", ["net", "cost"], [["a_b", 1234.5]]).markdown())
    | net | cost |
    |:--|--:|
    | a\\_b | 1,234.5 |
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | float | None]] = attrs.field(repr=False)
    note: str = attrs.field(default="", kw_only=True)
    formats: Mapping[int, str] = attrs.field(factory=dict, kw_only=True, repr=False)
    bold: Collection[tuple[int, int]] = attrs.field(default=(), kw_only=True, repr=False)

    def markdown(self) -> str:
        """The header and the rows as a Markdown table."""
        rule = "|".join("--:" if number else ":--" for number in numeric(self))
        header, *body = (
            f"| {' | '.join(row)} |" for row in _marked(self, _escape_markdown, "**{}**")
        )
        return "\n".join([header, f"|{rule}|", *body])

    def to_pandas(self) -> Any:
        """A DataFrame of the values with all their digits. It needs the extra `pandas`."""
        pandas = import_extra("pandas", extra="pandas", needed_by="to_pandas")
        frame = pandas.DataFrame([list(row) for row in self.rows], columns=range(len(self.columns)))
        for j, number in enumerate(numeric(self)):
            if number:
                frame[j] = pandas.to_numeric(frame[j])
        return frame.set_axis(list(self.columns), axis="columns")

    def write(self, path: str | PathLike[str]) -> None:
        """Write a `.csv`, `.md` or `.tex` file. LaTeX needs booktabs; many rows, longtable."""
        forms = {".csv": _csv, ".md": _markdown, ".tex": _latex}
        if (suffix := Path(path).suffix.lower()) not in forms:
            raise ConfigError(f"{path}: a table's name must end in .csv, .md or .tex")
        write_text(path, forms[suffix](self))

    def _repr_html_(self) -> str:
        sides = ["right" if number else "left" for number in numeric(self)]
        rows = itertools.islice(_marked(self, as_text, "<b>{}</b>"), 1 + _LONGEST_IN_A_CELL)
        lines = [
            "".join(
                f'<{tag} style="text-align: {side}">{text}</{tag}>'
                for side, text in zip(sides, row, strict=True)
            )
            for i, row in enumerate(rows)
            for tag in ["td" if i else "th"]
        ]
        note = self.note
        if len(self.rows) > _LONGEST_IN_A_CELL:
            note = f"The first {_LONGEST_IN_A_CELL} of {len(self.rows):,} rows. {note}"
        head, *body = (f"<tr>{line}</tr>" for line in lines)
        return (
            f"<p><b>{as_text(self.title)}</b></p><table><thead>{head}</thead>"
            f"<tbody>{''.join(body)}</tbody></table><p><small>{as_text(note)}</small></p>"
        )


def numeric(table: Table) -> list[bool]:
    """For each column, whether it holds no text."""
    count = len(table.columns)
    return [not any(isinstance(row[j], str) for row in table.rows) for j in range(count)]


def cells(table: Table) -> Iterator[list[Cell]]:
    bold, numbers = set(table.bold), numeric(table)
    for i, row in enumerate(table.rows):
        yield [
            Cell(_shown(value, table.formats.get(j)), numbers[j], (i, j) in bold)
            for j, value in enumerate(row)
        ]


def plain_lines(table: Table) -> list[str]:
    """Aligned columns, for a terminal."""
    rows = list(_marked(table, _one_line, "{}"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if number else str.ljust for number in numeric(table)]
    return [
        "  ".join(pad(text, width) for pad, text, width in zip(pads, row, widths, strict=True))
        for row in rows
    ]


def _shown(value: str | float | None, spec: str | None) -> str:
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return "-"
    text = readable(value) if spec is None else format(value, spec)
    return f"{float(text):,.0f}" if "e+" in text and spec and spec.endswith("g") else text


def _marked(table: Table, escape: Callable[[str], str], bold: str) -> Iterator[list[str]]:
    yield [escape(column) for column in table.columns]
    for row in cells(table):
        texts = [cell.text if cell.text == "-" else escape(cell.text) for cell in row]
        yield [bold.format(t) if cell.bold else t for t, cell in zip(texts, row, strict=True)]


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)


def _escape_markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|])", r"\\\1", _one_line(text))
    return re.sub(r"[&<>$~]", lambda found: f"&#{ord(found[0])};", text)


def _escape_latex(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", _one_line(text).translate(_LATEX))


def _markdown(table: Table) -> str:
    parts = [f"**{_escape_markdown(table.title)}**", table.markdown(), _escape_markdown(table.note)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _latex(table: Table) -> str:
    header, *body = (
        " & ".join(r) + r" \\" for r in _marked(table, _escape_latex, r"\textbf{{{}}}")
    )
    layout = "".join("r" if number else "l" for number in numeric(table))
    caption = _escape_latex(f"{table.title}. {table.note}".strip())
    head = [r"\toprule", header, r"\midrule"]
    if len(body) > _LONGEST_TABULAR:
        lines = [r"% \usepackage{booktabs, longtable}", rf"\begin{{longtable}}{{{layout}}}"]
        lines += [rf"\caption{{{caption}}} \\", *head, r"\endfirsthead", *head, r"\endhead"]
        lines += [*body, r"\bottomrule", r"\end{longtable}"]
    else:
        lines = [r"% \usepackage{booktabs}", r"\begin{table}", r"\centering"]
        lines += [rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{layout}}}", *head, *body]
        lines += [r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _csv(table: Table) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_csv_cell, row) for row in (table.columns, *table.rows))
    return buffer.getvalue()


def _csv_cell(value: str | float | None) -> str:
    if isinstance(value, str):  # A spreadsheet would take these for formulas.
        return f"'{value}" if re.match(r"\s*[=+\-@]|[\t\r]", value) else value
    if value is None or not math.isfinite(value):
        return ""
    return str(value).removesuffix(".0")
