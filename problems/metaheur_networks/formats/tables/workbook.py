"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from metaheur import InputError, MetaheurError
from metaheur_networks.formats.markup import check_xml
from metaheur_networks.formats.tables.sheet import Cell, Sheet

MAX_UNZIPPED = 128 * 2**20
_EXCEL_ROWS = 2**20
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def is_workbook(data: bytes) -> bool:
    """Also true of the old binary format, so that it gets a message of its own."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    def __init__(self, data: bytes, where: object) -> None:
        import openpyxl

        self._where = where
        with self._guarded():
            has_formulas = self._inspect(data)
            self._values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self._formulas = has_formulas and openpyxl.load_workbook(io.BytesIO(data), True)
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def sheet(self, name: str) -> Sheet:
        with self._guarded():
            return Sheet(f"{self._where}, sheet {name}", self._rows(name))

    def _rows(self, name: str) -> Iterator[list[Cell]]:
        values, formulas = self._values[name], self._formulas and self._formulas[name]
        for sheet in (values, formulas or values):
            sheet.reset_dimensions()  # The stated size is often wrong.
        sources = formulas.iter_rows(values_only=True) if formulas else repeat(())
        for number, (row, source) in enumerate(zip(values.iter_rows(), sources, strict=False)):
            if number == _EXCEL_ROWS:
                raise InputError(f"{self._where}: has more than the limit of {number:,} rows")
            for cell, formula in zip(row, source, strict=False):
                if cell.value is None and formula is not None and cell.data_type == "n":
                    raise InputError(
                        f"{self._where}, sheet {name}, cell {cell.coordinate}: the formula has no "
                        "saved value; open the workbook in a spreadsheet program and save it"
                    )
            yield [_cell(cell.value) for cell in row]

    def _inspect(self, data: bytes) -> bool:
        """Check every part before openpyxl sees it; tell whether there are formulas."""
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNZIPPED:
                limit = f"{MAX_UNZIPPED // 2**20} MiB"
                raise InputError(f"{self._where}: unzips to more than the limit of {limit}")
            found = False
            for part in archive.infolist():
                with archive.open(part) as file:
                    content = file.read(part.file_size)
                is_markup = content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"<"
                if is_markup and not part.filename.endswith((".vml", ".svg")):
                    check_xml(content, f"{self._where}, part {part.filename}")
                    found = found or bool(_FORMULA.search(content))
        return found

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
                yield
        except MetaheurError:
            raise
        except Exception as error:  # openpyxl has no error class of its own.
            raise InputError(
                f"{self._where}: not a readable .xlsx workbook ({error!s:.80}); "
                "save it as .xlsx, without a password"
            ) from error


def workbook_bytes(tables: Mapping[str, Iterable[Sequence[Cell]]], where: object) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def stored(sheet: Any, value: Cell) -> Any:
        """Text is never a formula, and a number keeps the digit that openpyxl would drop."""
        if value == "":
            return None
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        cell.data_type = "s" if isinstance(value, str) else "n"
        return cell

    listed = {name: list(rows) for name, rows in tables.items()}
    for name, rows in listed.items():
        if len(rows) > _EXCEL_ROWS:
            raise InputError(f"{where}: the {name} do not fit a sheet; write a folder of CSV files")
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in listed.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEF":
            sheet.column_dimensions[letter].width = 16
        for row in rows:
            sheet.append([stored(sheet, value) for value in row])
    book.save(buffer)
    return buffer.getvalue()


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
