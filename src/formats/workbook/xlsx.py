"""Excel's .xlsx, through openpyxl, which also tells a formula with no saved value from an empty cell."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from .grid import Grid, Merge, text_of

_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
_INDENT = "  "


def xlsx_grids(data: bytes, parts: dict[str, bytes]) -> Iterator[Grid]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = None
    if any(_FORMULA.search(part) for part in parts.values()):
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    # Libraries that write formulas without computing them save 0, and ask for a calculation on opening.
    uncomputed = bool(re.search(rb'fullCalcOnLoad="(1|true)"', parts["xl/workbook.xml"]))
    indented = bool(re.search(rb' indent="[1-9]', parts.get("xl/styles.xml", b"")))
    for sheet in values.worksheets:
        if sheet.sheet_state == "visible":
            written = _all_rows(formulas[sheet.title]) if formulas else repeat(())
            pairs = zip(_all_rows(sheet), written, strict=False)
            rows = (_texts(cells, sources, uncomputed, indented) for cells, sources in pairs)
            yield Grid(sheet.title, rows, _merges(parts[sheet._worksheet_path]))


def _all_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too small a range, which would hide rows
    return iter(sheet.iter_rows())


def _texts(cells: tuple[Any, ...], written: tuple[Any, ...], uncomputed: bool, indented: bool) -> list[str]:
    texts = [text_of(cell.value) for cell in cells]
    for column, source in enumerate(written):
        if source.data_type == "f" and _lacks_value(cells[column], uncomputed):
            texts[column] = source.value if isinstance(source.value, str) else "=..."
    for column, cell in enumerate(cells if indented else ()):
        if cell.data_type in ("s", "str") and texts[column]:
            texts[column] = _INDENT * int(cell.alignment.indent) + texts[column]
    return texts


def _lacks_value(cell: Any, uncomputed: bool) -> bool:
    if cell.value is None:
        return cell.data_type != "str"  # which marks a formula that gave ""
    return uncomputed and cell.value == 0


def _merges(xml: bytes) -> list[Merge]:
    """openpyxl's streaming reader skips these."""
    from openpyxl.utils import column_index_from_string as number

    return [
        Merge(int(top), number(left.decode()) - 1, int(bottom), number(right.decode()) - 1)
        for left, top, right, bottom in _MERGED.findall(xml)
    ]
