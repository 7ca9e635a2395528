"""The sheets of an .xlsx workbook as rows of text."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice, repeat
from typing import Any, NamedTuple
from xml.parsers import expat

from .cells import trim
from .errors import FormatError, check_limit, shown
from .tables import HEADER_ROWS, MAX_CELLS, Row, Table, find_table

MAX_UNPACKED_BYTES = 128 * 2**20
MAX_PARTS = 2_000
MAX_ELEMENTS = 5_000_000
MAX_DEPTH = 100
MAX_SHEET_ROWS = 2**20  # as in Excel

_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


class Sheet(NamedTuple):
    title: str
    head: list[Row]  # its first rows
    table: Table | None


def read_sheets(data: bytes, needs: str) -> list[Sheet]:
    """Each visible sheet that is not empty, with its table if a header has ids and the role `needs`."""
    with _guarded():
        workbook = _Workbook(data)
        sheets = []
        for sheet in workbook.values.worksheets:
            rows = workbook.rows(sheet)
            if sheet.sheet_state == "visible" and (head := list(islice(rows, HEADER_ROWS))):
                sheets.append(Sheet(sheet.title, head, find_table(chain(head, rows), needs, delimited=False)))
        return sheets


@contextmanager
def _guarded() -> Iterator[None]:
    """On a damaged file openpyxl raises almost anything, and on a sound one it warns about styles."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            yield
        except (FormatError, ImportError):
            raise
        except Exception as error:
            raise FormatError(f"the workbook is damaged: {shown(str(error))}") from None


def _checked_parts(data: bytes) -> dict[str, bytes]:
    """The archive's XML, once it is clear that neither unpacking nor parsing it will blow up."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise FormatError("this zip is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
        check_limit(len(members), MAX_PARTS, "parts in the workbook")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 2**20
            raise FormatError(f"the workbook is too large when unpacked: the limit is {limit} MiB")
        parts = {}
        for member in members:
            with archive.open(member) as file:
                parts[member.filename] = file.read(member.file_size + 1)
    elements = sum(part.count(b"<") - part.count(b"</") for part in parts.values())
    check_limit(elements, MAX_ELEMENTS, "XML elements in the workbook")
    for part in parts.values():
        _check_xml(part)
    return parts


def _check_xml(part: bytes) -> None:
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise FormatError("the workbook's XML is nested too deeply")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(*_: object) -> None:
        raise FormatError("the workbook declares XML entities, which no spreadsheet does")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse_entity
    with suppress(expat.ExpatError):  # a picture, or damage that openpyxl reports if it matters
        parser.Parse(part, True)


class _Workbook:
    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook

        self._parts = _checked_parts(data)
        self._cells = 0
        # Libraries that write formulas without computing them save 0, and ask for a calculation on opening.
        self._uncomputed = bool(re.search(rb'fullCalcOnLoad="(1|true)"', self._parts["xl/workbook.xml"]))
        self.values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        self._formulas = None
        if any(_FORMULA.search(part) for part in self._parts.values()):
            self._formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)

    def rows(self, sheet: Any) -> Iterator[Row]:
        """The rows that are not empty. A cell merged over several rows counts in each of them."""
        merged = self._merged_downwards(sheet)
        carried: dict[int, tuple[int, str]] = {}  # column -> the last row of its merged cell, and the text
        formulas = _all_rows(self._formulas[sheet.title]) if self._formulas else repeat(())
        for number, (values, written) in enumerate(zip(_all_rows(sheet), formulas, strict=False), 1):
            self._cells += len(values) + len(carried)
            check_limit(number, MAX_SHEET_ROWS, "rows")
            check_limit(self._cells, MAX_CELLS, "cells")
            cells = [_text(cell.value) for cell in values]
            for column, cell in enumerate(written):
                if cell.data_type == "f" and self._lacks_value(values[column]):
                    cells[column] = cell.value if isinstance(cell.value, str) else "=..."
            if not any(cells):
                continue
            row = Row(f"sheet {shown(sheet.title)}, row {number}", cells)
            carried = {column: span for column, span in carried.items() if span[0] >= number}
            for column, (_, text) in carried.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cells[column] or text
            carried |= {column: (last, row.cell(column)) for column, last in merged.get(number, ())}
            yield row

    def _lacks_value(self, cell: Any) -> bool:
        if cell.value is None:
            return cell.data_type != "str"  # which marks a formula that gave ""
        return self._uncomputed and cell.value == 0

    def _merged_downwards(self, sheet: Any) -> dict[int, list[tuple[int, int]]]:
        """First row -> (column, last row). openpyxl's streaming reader skips these, so ask the XML."""
        from openpyxl.utils import column_index_from_string

        merged = defaultdict(list)
        for letters, first, last in _MERGED.findall(self._parts[sheet._worksheet_path]):
            merged[int(first)].append((column_index_from_string(letters.decode()) - 1, int(last)))
        return merged


def _all_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too small a range, which would hide rows
    return iter(sheet.iter_rows())


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that a spreadsheet shows: 3.0 and 2.9999999999999996 are 3
    return trim(str(value))
