"""A sheet's cells, whatever library read them, and its rows once merged cells are taken into account."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..cells import indent_of, trim
from ..errors import check_limit, shown
from ..tables import MAX_CELLS, Row

MAX_SHEET_ROWS = 2**20  # as in Excel

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel stores a control character


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. The last of each is included."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


class Grid(NamedTuple):
    title: str
    rows: Iterable[list[str]]  # all from the first, with any spaces that indent a cell
    merges: list[Merge]


def text_of(value: object) -> str:
    if isinstance(value, str):
        decoded = (
            _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)).strip("\0"), value) if "_x" in value else value
        )
        return decoded.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that a spreadsheet shows: 3.0 and 2.9999999999999996 are 3
    return "" if value is None else str(value)


class RowCounter:
    """Keeps all the sheets of a workbook within one limit."""

    def __init__(self) -> None:
        self._cells = 0

    def rows(self, grid: Grid) -> Iterator[Row]:
        """The rows that are not empty. A cell merged over several rows counts in each of them."""
        beginning = defaultdict(list)
        for merge in grid.merges:
            beginning[merge.first_row].append(merge)
        carried: dict[Merge, str] = {}
        previous = 0
        for number, texts in enumerate(grid.rows, 1):
            self._count(len(texts))
            check_limit(number, MAX_SHEET_ROWS, "rows")
            cells = [text and trim(text) for text in texts]
            if not any(cells):
                continue
            indents = {column: indent_of(text) for column, text in enumerate(texts) if text[:1].isspace()}
            spread: dict[int, int] = {}
            row = Row(
                f"sheet {shown(grid.title)}, row {number}", cells, number - previous - 1, indents, spread
            )
            carried = {merge: text for merge, text in carried.items() if merge.last_row >= number}
            carried |= {merge: row.cell(merge.first_column) for merge in beginning.get(number, ())}
            for (_, first, _, last), text in carried.items():
                self._count(abs(last - first) + 1 + max(first - len(cells), 0))
                cells += [""] * (first + 1 - len(cells))
                cells[first] = cells[first] or text
                spread |= dict.fromkeys(range(first + 1, last + 1), first)
            previous = number
            yield row

    def _count(self, cells: int) -> None:
        self._cells += cells
        check_limit(self._cells, MAX_CELLS, "cells")
