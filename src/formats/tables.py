"""Rows of text cells from CSV or a workbook, and the search for their header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from ..common.values import MAX_ACTIVITIES
from .cells import indent_of, trim, unescape_cell
from .errors import FormatError, check_limit
from .headers import find_roles, has_role
from .source import MAX_FILE_BYTES

MAX_CELLS = 6_000_000
MAX_CELL_LENGTH = 1_000_000
MAX_COLUMNS = 2**14  # as in Excel
HEADER_ROWS = 100  # the header is among this many rows that are not empty

Given = Mapping[str, str] | None  # field -> the header that the user says it has


@dataclass(frozen=True)
class Row:
    place: str
    cells: list[str]
    gap: int = 0  # the empty rows above it
    indents: Mapping[int, int] = field(default_factory=dict)  # column -> the spaces that its cell began with
    merged: Mapping[int, int] = field(default_factory=dict)  # column -> the one whose cell spreads over it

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


def find_table(rows: Iterable[Row], needs: str, given: Given = None, *, delimited: bool) -> Table | None:
    """The table whose header has ids and the role `needs`. Only if there is one are all rows read."""
    rows = iter(rows)
    head = list(islice(rows, HEADER_ROWS))
    position = _header_among(head, needs, given)
    if position is None:
        return None
    roles = find_roles(head[position].cells, given)
    if position + 1 < len(head):
        below = find_roles(head[position + 1].cells, given)
        if all(below.get(role) == roles.get(role) for role in ("id", needs)) and has_role(below, needs):
            position, roles = position + 1, below  # a header of two merged rows has its details in the lower
    header = head[position]
    body = [*head[position + 1 :], *islice(rows, 2 * MAX_ACTIVITIES)]
    if next(rows, None):
        raise FormatError(f"too many rows: the limit is {MAX_ACTIVITIES:,} activities")
    for row in body:
        if max(map(len, row.cells)) > MAX_CELL_LENGTH:
            raise FormatError(f"a cell is too long: the limit is {MAX_CELL_LENGTH:,} characters", row.place)
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    return Table(head[:position], header, roles, body, delimited)


def _header_among(rows: Sequence[Row], needs: str, given: Given) -> int | None:
    """The row that names the most columns, down to where a table has plainly begun."""
    best, most = None, 0
    for position, row in enumerate(rows):
        if (score := _score(row, needs, given)) > most:
            best, most = position, score
        elif best is not None and position > best + 1 and len(row.cells) >= len(rows[best].cells) > 2:
            break
    return best


def csv_table(text: str, needs: str, separators: str = ",;\t|", given: Given = None) -> Table | None:
    """The separator is the one that Excel's `sep=` line states, or else the one that gives a header."""
    if stated := re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        text, separators = text[stated.end() - 1 :], stated[1]
    scores = {separator: _best_score(text[:200_000], separator, needs, given) for separator in separators}
    separator = max(scores, key=scores.__getitem__)
    return find_table(csv_rows(text, separator), needs, given, delimited=True) if scores[separator] else None


def _best_score(text: str, separator: str, needs: str, given: Given) -> int:
    score = 0
    with suppress(FormatError):
        # Not strictly: under the wrong separator, sound quoting looks broken.
        for row in islice(csv_rows(text, separator, strict=False), HEADER_ROWS):
            score = max(score, _score(row, needs, given))
    return score


def _score(row: Row, needs: str, given: Given) -> int:
    """How many columns the row names, or 0 if it cannot be the header."""
    roles = find_roles(row.cells, given)
    return len(set(roles.values())) if "id" in roles and has_role(roles, needs) else 0


def csv_rows(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty. Strictly, because an open quote would swallow the rows below it."""
    check_limit(text.count(separator), MAX_CELLS, "cells")
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # one cell may cite every activity
    padded = re.search(rf'(^|{re.escape(separator)}) +"', text, re.MULTILINE) or separator == " "
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=bool(padded), strict=strict)
    line, gap = 1, 0
    try:
        for cells in reader:
            check_limit(len(cells), MAX_COLUMNS, "columns")
            indents = {column: indent_of(cell) for column, cell in enumerate(cells) if cell[:1].isspace()}
            cells = [cell if not cell or cell.isalnum() else unescape_cell(trim(cell)) for cell in cells]
            if any(cells):
                yield Row(f"line {line}", cells, gap, indents)
            line, gap = reader.line_num + 1, 0 if any(cells) else gap + 1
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
