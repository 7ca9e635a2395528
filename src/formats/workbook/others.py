"""Excel's older .xls and OpenDocument's .ods, through calamine."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from ..errors import check_limit
from ..tables import MAX_CELLS
from .grid import MAX_SHEET_ROWS, Grid, Merge, text_of

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def xls_grids(data: bytes) -> Iterator[Grid]:
    return _grids(data, {})


def ods_grids(data: bytes, parts: dict[str, bytes]) -> Iterator[Grid]:
    tables = ElementTree.fromstring(parts["content.xml"]).iter(f"{_TABLE}table")
    return _grids(data, {table.get(f"{_TABLE}name", ""): _ods_merges(table) for table in tables})


def _grids(data: bytes, known: Mapping[str, list[Merge]]) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_limit((last_row + 1) * (last_column + 1), MAX_CELLS, "cells")
            ranges = sheet.merged_cell_ranges or ()
            merges = [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges]
            rows = (list(map(text_of, row)) for row in sheet.to_python(skip_empty_area=False))
            yield Grid(about.name, rows, known.get(about.name, merges))


def _ods_merges(table: ElementTree.Element) -> list[Merge]:
    """calamine does not report these. It writes out repeated cells, so their number is checked here too."""
    merges, number, width = [], 1, 0
    for row in table.iter(f"{_TABLE}table-row"):
        column, repeats = 0, _count(row, "number-rows-repeated")
        for cell in row:
            down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if down * across > 1:
                merges.append(Merge(number, column, number + down - 1, column + across - 1))
            column += _count(cell, "number-columns-repeated")
            if len(cell) or any(name.endswith(("value-type", "formula")) for name in cell.attrib):
                width = max(width, column)
                check_limit(number + repeats - 1, MAX_SHEET_ROWS, "rows")
                check_limit((number + repeats - 1) * width, MAX_CELLS, "cells")
        number += repeats
    return merges


def _count(element: ElementTree.Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)
