"""Rows of text cells from CSV or a workbook, and the search for their header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ..common.values import MAX_ACTIVITIES
from .cells import trim, unescape_cell
from .errors import FormatError, check_limit
from .headers import find_roles
from .source import MAX_FILE_BYTES

MAX_CELLS = 6_000_000
MAX_CELL_LENGTH = 1_000_000
MAX_COLUMNS = 2**14  # as in Excel
HEADER_ROWS = 100  # the header is among this many rows that are not empty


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
    roles: dict[str, int]
    rows: list[Row]
    delimited: bool  # from CSV, where one stray separator shifts the rest of its row

    def cell(self, row: Row, role: str) -> str:
        return row.cell(self.roles.get(role))


def find_table(rows: Iterable[Row], needs: str, *, delimited: bool) -> Table | None:
    """The table whose header has ids and the role `needs`. Only if there is one are all rows read."""
    rows = iter(rows)
    head = list(islice(rows, HEADER_ROWS))
    position = max(range(len(head)), key=lambda position: _score(head[position], needs), default=None)
    if position is None or not _score(head[position], needs):
        return None
    roles = find_roles(head[position].cells)
    if position + 1 < len(head) and find_roles(head[position + 1].cells) == roles:
        position += 1  # a header of two merged rows has its details in the lower one
    header = head[position]
    body = [*head[position + 1 :], *islice(rows, 2 * MAX_ACTIVITIES)]
    if next(rows, None):
        raise FormatError(f"too many rows: the limit is {MAX_ACTIVITIES:,} activities")
    for row in body:
        if max(map(len, row.cells)) > MAX_CELL_LENGTH:
            raise FormatError(f"a cell is too long: the limit is {MAX_CELL_LENGTH:,} characters", row.place)
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    return Table(head[:position], header, roles, body, delimited)


def csv_table(text: str, needs: str, separators: str = ",;\t|") -> Table | None:
    """The separator is the one that Excel's `sep=` line states, or else the one that gives a header."""
    if stated := re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        text, separators = text[stated.end() - 1 :], stated[1]
    scores = {separator: _best_score(text[:200_000], separator, needs) for separator in separators}
    separator = max(scores, key=scores.__getitem__)
    return find_table(csv_rows(text, separator), needs, delimited=True) if scores[separator] else None


def _best_score(text: str, separator: str, needs: str) -> int:
    score = 0
    with suppress(FormatError):
        # Not strictly: under the wrong separator, sound quoting looks broken.
        for row in islice(csv_rows(text, separator, strict=False), HEADER_ROWS):
            score = max(score, _score(row, needs))
    return score


def _score(row: Row, needs: str) -> int:
    """How many columns the row names, or 0 if it cannot be the header."""
    roles = find_roles(row.cells)
    return len(roles) if "id" in roles and needs in roles else 0


def csv_rows(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty. Strictly, because an open quote would swallow the rows below it."""
    check_limit(text.count(separator), MAX_CELLS, "cells")
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # one cell may cite every activity
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            check_limit(len(cells), MAX_COLUMNS, "columns")
            cells = [cell if not cell or cell.isalnum() else unescape_cell(trim(cell)) for cell in cells]
            if any(cells):
                yield Row(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error:
        cause = 'a cell that opens with a quote must end with one; write a quote inside it as ""'
        raise FormatError(cause, f"line {line}") from None


def check_widths(table: Table, lists: Sequence[int] = ()) -> None:
    """Refuse a CSV row that an unquoted separator has shifted; `lists` are the columns that invite one."""
    width = len(table.header.cells)
    ragged = len({len(row.cells) for row in table.rows}) > 1  # unlike a separator after every row
    for row in table.rows:
        if table.delimited and len(row.cells) > width:
            split_list = ragged and any(row.cell(column) and row.cell(column + 1) for column in lists)
            if split_list or any(row.cells[width:]):
                raise FormatError(
                    f"the row has {len(row.cells)} cells but the header has {width}; "
                    'put a cell that holds the separator in quotes, as in "a,b"',
                    row.place,
                )
