"""Rows of cells as CSV or XLSX, in which a user's text never becomes a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from ..formats import escape_cell
from .text import escaped


class Outlined(NamedTuple):
    """A name that a workbook indents, and whose row it groups under its summary."""

    text: str
    level: int
    summary: bool

    def __str__(self) -> str:
        return self.text


Cell = str | int | float | date | Outlined | None
Table = Sequence[Sequence[Cell]]

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_WIDTH = 70
_MAX_LEVEL = 7  # as in Excel


def csv_bytes(table: Table) -> bytes:
    """UTF-8, with the byte order mark that Excel needs only when there is more than ASCII."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_csv_cell, row) for row in table)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def xlsx_bytes(sheets: Mapping[str, Table]) -> bytes:
    """A workbook with a sheet per table, each with its header frozen."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.sheet_properties.outlinePr.summaryBelow = False
        for number, column in enumerate(zip(*table, strict=True), 1):
            longest = max(len(str(cell)) for cell in column if cell is not None)
            sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, _MAX_WIDTH)
        sheet.append(_header(sheet, table[0]))
        for number, row in enumerate(table[1:], 2):
            if level := max((cell.level for cell in row if isinstance(cell, Outlined)), default=0):
                sheet.row_dimensions[number].outlineLevel = min(level, _MAX_LEVEL)
            sheet.append([_sheet_cell(sheet, cell) for cell in row])
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def _csv_cell(cell: Cell) -> object:
    if isinstance(cell, str | Outlined):
        return escape_cell(str(cell))
    return (
        cell.isoformat(" ", "seconds" if cell.second else "minutes") if isinstance(cell, datetime) else cell
    )


def _sheet_cell(sheet: Any, cell: Cell) -> Any:
    if not isinstance(cell, Outlined):
        return _text_cell(sheet, cell) if cell and isinstance(cell, str) else cell
    from openpyxl.styles import Alignment, Font

    written = _text_cell(sheet, cell.text)
    written.alignment = Alignment(indent=min(cell.level, _MAX_LEVEL))
    if cell.summary:
        written.font = Font(name="Calibri", size=11, bold=True)
    return written


def _header(sheet: Any, titles: Iterable[Cell]) -> list[Any]:
    from openpyxl.styles import Font, PatternFill

    cells = [_text_cell(sheet, str(title)) for title in titles]
    for cell in cells:
        cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="33506E")
    return cells


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_XML.sub(escaped, text))
    cell.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it is still text after someone edits the cell
    return cell
