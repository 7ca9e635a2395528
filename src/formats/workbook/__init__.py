"""The sheets of an .xlsx, .xls or .ods workbook as rows of text."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import NamedTuple

from ..errors import FormatError, shown
from ..source import OLE
from ..tables import HEADER_ROWS, Given, Row, Table, find_table
from .archive import MAX_UNPACKED_BYTES as MAX_UNPACKED_BYTES
from .archive import checked_parts
from .grid import Grid, RowCounter
from .others import ods_grids, xls_grids
from .xlsx import xlsx_grids


class Sheet(NamedTuple):
    title: str
    head: list[Row]  # its first rows
    table: Table | None


def read_sheets(data: bytes, needs: str, given: Given = None) -> list[Sheet]:
    """Each visible sheet that is not empty, with its table if a header has ids and the role `needs`."""
    sheets, counter = [], RowCounter()
    with _guarded():
        for grid in _grids(data):
            rows = counter.rows(grid)
            if head := list(islice(rows, HEADER_ROWS)):
                table = find_table(chain(head, rows), needs, given, delimited=False)
                sheets.append(Sheet(grid.title, head, table))
    return sheets


def _grids(data: bytes) -> Iterator[Grid]:
    if data.startswith(OLE):
        return xls_grids(data)
    parts = checked_parts(data)
    if "xl/workbook.xml" in parts:
        return xlsx_grids(data, parts)
    if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        return ods_grids(data, parts)
    raise FormatError(
        "this zip is not an .xlsx workbook or an .ods one; unpack it, or save it as one of those"
    )


@contextmanager
def _guarded() -> Iterator[None]:
    """On a damaged file the libraries raise almost anything, and on a sound one they warn about styles."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            yield
        except (FormatError, ImportError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic of calamine's is no Exception
            raise FormatError(f"the workbook is damaged: {shown(str(error))}") from None
