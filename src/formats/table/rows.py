"""Which rows under a header are tasks: not the capacities, the totals, or a second table further down."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from ...common.phrases import first_few
from ...common.values import MAX_ACTIVITIES
from ..cells import as_number, is_nothing
from ..errors import Faults, FormatError, check_limit, shown
from ..headers import ESTIMATES, OTHER, find_roles, meaning
from ..plan.model import UNITS
from ..tables import Row, Table, check_widths
from ..vocabulary import notions
from .dates import readings
from .spans import parts_of

NO_ROW = Row("", [])
_RULED = re.compile(r"[-:= ]{3,}")  # a line under a header, as in Markdown
_AMOUNT = re.compile(r"^\W*(?:[A-Z]{3} )?\d|^[#=]")  # or a spreadsheet's failure to give one
_CEILING = re.compile(r"\b(limite?|cap|ceiling)\b", re.IGNORECASE)
_OF_A_BUDGET = {"total", "max", "capacity", "project"}
_NAMED = 3
MAY_BE_RESOURCES = ("resources", "team", "unit", "capacity", "task", "quantity")


@dataclass
class Rows:
    """`table` has only the rows that may be tasks. `below` are those of further tables."""

    table: Table
    capacity: Row = NO_ROW
    budget: Row = NO_ROW
    below: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def sort_rows(table: Table, faults: Faults) -> Rows:
    table = replace(table, rows=[row for row in table.rows if not _RULED.fullmatch("".join(row.cells))])
    end = _end_of_tasks(table)
    rows = Rows(table, below=table.rows[end:])
    if rows.below:
        rows.notes.append(f"what follows the tasks, from {rows.below[0].place} on, is not read as tasks")
    tasks = []
    for above, row in [*((True, row) for row in table.above), *((False, row) for row in table.rows[:end])]:
        if kind := _kind_of_supply(table, row):
            if (first := getattr(rows, kind)) is not NO_ROW:
                faults.add(f"a second {kind} row; the first is at {first.place}", row.place)
            setattr(rows, kind, row)
        elif not above:
            tasks.append(row)
        elif _looks_like_task(table, row):
            faults.add("this looks like a task, but it is above the header; move or delete it", row.place)
    rows.table = _with_ids(_with_whole_lists(replace(table, rows=tasks)))
    check_widths(replace(table, rows=[*rows.table.rows, rows.capacity]), _link_columns(table))
    check_widths(replace(table, rows=[rows.budget]))
    check_limit(len(tasks), MAX_ACTIVITIES, "activities")
    if not any(cell for row in tasks for cell in length_cells(table, row)):
        cause = "the project has no activities" + ": no row under this header has a duration" * bool(tasks)
        raise FormatError(cause, table.header.place)
    return rows


def label(table: Table, row: Row) -> str:
    return table.cell(row, "id") or table.cell(row, "name") or next(filter(None, row.cells))


def length_cells(table: Table, row: Row) -> list[str]:
    """The cells that its duration comes from."""
    if "duration" in table.roles:
        return [table.cell(row, "duration")]
    fields = ESTIMATES if all(field in table.roles for field in ESTIMATES) else ("start", "finish")
    return [table.cell(row, field) for field in fields]


def says_total(table: Table, row: Row) -> bool:
    """As "Total", "Grand total" and "Project duration" do."""
    texts = [
        text for text in (label(table, row), table.cell(row, "name")) if text and as_number(text) is None
    ]
    allowed = {"total", "project", "duration", "time", "effort", *UNITS}
    return bool(texts) and all(
        ("total" in found or {"project", "duration"} <= found) and found <= allowed
        for found in map(notions, texts)
    )


def _kind_of_supply(table: Table, row: Row) -> str | None:
    """A task may be called "capacity" or "budget" too, but it has a duration."""
    cells = length_cells(table, row)
    if not all(is_nothing(cell) or cell == label(table, row) for cell in cells):
        return None
    found = notions(label(table, row))
    if ("capacity" in found or {"max", "unit"} <= found) and found <= {"capacity", "max", "unit", "resource"}:
        return "capacity"
    says_budget = notions(_CEILING.sub("", label(table, row))) - _OF_A_BUDGET == {"budget"}
    return "budget" if says_budget and any(is_total(table, row, k) for k in range(len(row.cells))) else None


def is_total(table: Table, row: Row, column: int) -> bool:
    """Whether a budget row means to give one there, readable or not. A heading has its level or dates."""
    found, cell = meaning(table.header.cell(column)), row.cell(column)
    of_amounts = found is None or found.field in (OTHER, *MAY_BE_RESOURCES)
    if not of_amounts or column == table.roles["id"]:
        return False
    amounts = (_AMOUNT.search(other.cell(column)) for other in table.rows)
    return bool(_AMOUNT.search(cell) or (re.search(r"\d", cell) and any(amounts)))


def _looks_like_task(table: Table, row: Row) -> bool:
    id = table.cell(row, "id")
    return bool(id and not id.endswith(":") and parts_of(table.cell(row, "duration")) and len(row.cells) > 2)


def _end_of_tasks(table: Table) -> int:
    """Where another header comes, or a last block of remarks that has no durations."""
    timed = [any(_is_length(cell) for cell in length_cells(table, row)) for row in table.rows]
    last = max((position for position, has in enumerate(timed) if has), default=len(timed))
    steady = all(row.gap for row in table.rows[1:]) and len(timed) > 2  # every row has an empty one above it
    for position, row in enumerate(table.rows):
        if position and not timed[position]:
            if _is_header(row) and (row.gap or not any(timed[position + 1 : position + 2])):
                return position
            if row.gap and not steady and position > last and not _continues(table, table.rows[position:]):
                return position
    return len(timed)


def _is_length(cell: str) -> bool:
    return bool(parts_of(cell) or readings(cell))


def _is_header(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    if any(re.match(r"\d", cell) for cell in filled):
        return False
    named = len(set(find_roles(row.cells).values()))
    return named >= 2 and (2 * named > len(filled) or bool(row.gap))


def _continues(table: Table, rows: list[Row]) -> bool:
    """Whether rows without a duration are the table's all the same: capacities, or tasks that lack one."""
    return any(
        _kind_of_supply(table, row) or table.cell(row, "predecessors") or table.cell(row, "milestone")
        for row in rows[:1]
    )


def left_out(what: str, table: Table, rows: list[Row]) -> str:
    """A note on rows that are no tasks."""
    named = first_few(rows, _NAMED, lambda row: f"{shown(label(table, row))} at {row.place}")
    return f"{what} were left out: {named}"


def _link_columns(table: Table) -> list[int]:
    fields = (found and found.field for found in map(meaning, table.header.cells))
    return [column for column, field in enumerate(fields) if field in ("predecessors", "successors")]


def _with_whole_lists(table: Table) -> Table:
    """A list of links in the last column needs no quotes. In any other, it shifts the rest of its row."""
    last = len(table.header.cells) - 1
    if not table.delimited or _link_columns(table) != [last]:
        return table

    def joined(row: Row) -> Row:
        return replace(row, cells=[*row.cells[:last], ";".join(filter(None, row.cells[last:]))])

    return replace(table, rows=[joined(row) if len(row.cells) > last + 1 else row for row in table.rows])


def _with_ids(table: Table) -> Table:
    """Names stand in for a column of ids that is empty."""
    if "name" not in table.roles or any(table.cell(row, "id") for row in table.rows):
        return table
    roles = dict(table.roles)
    roles["id"] = roles.pop("name")
    return replace(table, roles=roles)
