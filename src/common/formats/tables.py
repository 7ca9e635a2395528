"""Rows of text cells from CSV or a workbook, and the search for their header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ..project import MAX_ACTIVITIES
from .cells import trim, unescape_cell
from .errors import FormatError, at, check_limit
from .headers import find_roles
from .source import MAX_FILE_BYTES

MAX_CELLS = 6_000_000
MAX_COLUMNS = 2**14  # as in Excel
HEADER_ROWS = 100  # the header is among this many rows that are not empty

Roles = dict[str, int]
IsHeader = Callable[[Roles], bool]


@dataclass(frozen=True)
class Row:
    place: str
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    above: list[Row]
    header: Row
    roles: Roles
    rows: list[Row]
    delimited: bool  # from CSV, where one stray separator shifts the rest of its row

    def cell(self, row: Row, role: str) -> str:
        return row.cell(self.roles.get(role))


def find_table(rows: Iterable[Row], is_header: IsHeader, *, delimited: bool) -> Table | None:
    """The table under the first row that names the most columns. Only then are all rows read."""
    rows = iter(rows)
    head = list(islice(rows, HEADER_ROWS))
    roles = [find_roles(row.cells) for row in head]
    candidates = [position for position, found in enumerate(roles) if is_header(found)]
    if not candidates:
        return None
    position = max(candidates, key=lambda position: len(roles[position]))
    if position + 1 < len(head) and roles[position + 1] == roles[position]:
        position += 1  # a header of two merged rows has its details in the lower one
    header = head[position]
    body = [*head[position + 1 :], *islice(rows, 2 * MAX_ACTIVITIES)]
    if next(rows, None):
        raise FormatError(f"too many rows: the limit is {MAX_ACTIVITIES:,} activities")
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    return Table(head[:position], header, roles[position], body, delimited)


def csv_table(text: str, is_header: IsHeader, separators: str = ",;\t|") -> Table | None:
    """The separator is the one that Excel's `sep=` line states, or else the one that gives a header."""
    if stated := re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        text, separators = text[stated.end() - 1 :], stated[1]
    separator = max(separators, key=lambda separator: _header_score(text, separator, is_header))
    if not _header_score(text, separator, is_header):
        return None
    return find_table(csv_rows(text, separator), is_header, delimited=True)


def _header_score(text: str, separator: str, is_header: IsHeader) -> int:
    score = 0
    with suppress(FormatError):  # under the wrong separator, sound quoting may look broken
        for row in islice(csv_rows(text[:200_000], separator, strict=False), HEADER_ROWS):
            if is_header(roles := find_roles(row.cells)):
                score = max(score, len(roles))
    return score


def csv_rows(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty. Strictly, because an open quote would swallow the rows below it."""
    check_limit(text.count(separator), MAX_CELLS, "cells")
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # one cell may cite every activity
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS:
                with at(f"line {line}"):
                    check_limit(len(cells), MAX_COLUMNS, "columns")
            cells = [cell if not cell or cell.isalnum() else unescape_cell(trim(cell)) for cell in cells]
            if any(cells):
                yield Row(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error:
        cause = 'a cell that opens with a quote must end with one; write a quote inside it as ""'
        raise FormatError(cause, f"line {line}") from None


def check_width(table: Table, row: Row, lists: Iterable[int] = ()) -> None:
    """Refuse a CSV row that an unquoted separator has shifted; `lists` are the columns that invite one."""
    width = len(table.header.cells)
    if not table.delimited or len(row.cells) <= width:
        return
    split_list = any(row.cell(column) and row.cell(column + 1) for column in lists)
    if any(row.cells[width:]) or (split_list and any(len(r.cells) != len(row.cells) for r in table.rows)):
        raise FormatError(
            f"the row has {len(row.cells)} cells but the header has {width}; "
            'put a cell that holds the separator in quotes, as in "a,b"',
            row.place,
        )
