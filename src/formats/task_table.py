"""A planner's task table, from CSV, TSV or a workbook."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ..common.activity import Activity
from ..common.values import MAX_ACTIVITIES
from .cells import Names, as_number, is_nothing, parse_whole
from .columns import Columns, assignments, link_columns, sort_columns
from .draft import Draft
from .errors import FormatError, at, check_limit, listed, shown
from .headers import PREDECESSORS, SUCCESSORS, header_key
from .links import Links
from .periods import Periods, split_unit
from .tables import Row, Table, check_widths, csv_table
from .workbook import read_sheets

_CAPACITY_LABELS = {"capacity", "capacities", "available", "availability", "maxunits"}
_TOTAL_LABELS = {"total", "totals", "sum", "grandtotal"}
_RESULT_HEADER = ["id", "name", "start", "finish", "duration"]
_NO_HEADER = (
    "no header row found: a task table needs a column 'id' (or 'name') and a column 'duration', "
    "as in id,name,duration,predecessors"
)


def parse_task_csv(text: str, capacities: Mapping[str, int]) -> Draft:
    table = csv_table(text, "duration")
    if table is None:
        first_line = text.lstrip().partition("\n")[0]
        raise FormatError(f"{_NO_HEADER}; the file begins with {shown(first_line)}")
    return _draft(table, capacities)


def parse_task_workbook(data: bytes, capacities: Mapping[str, int]) -> Draft:
    sheets = read_sheets(data, "duration")
    tables = {sheet.title: sheet.table for sheet in sheets if sheet.table}
    if not tables:
        raise FormatError(f"{_NO_HEADER}; no visible sheet has them")
    if len(tables) > 1:
        raise FormatError(f"the sheets {listed(tables)} each hold a task table; hide or delete all but one")
    draft = _draft(next(iter(tables.values())), capacities)
    draft.ignored += [f"sheet {shown(sheet.title)} was ignored" for sheet in sheets if not sheet.table]
    return draft


def _draft(table: Table, capacities: Mapping[str, int]) -> Draft:
    lists = link_columns(table, PREDECESSORS + SUCCESSORS)
    if not lists and table.header.cells[:5] == _RESULT_HEADER and "critical_chain" in table.header.cells:
        raise FormatError("this is a result, not a project")
    check_widths(table, lists)
    table, capacity_row = _without_capacity_row(table)
    check_limit(len(table.rows), MAX_ACTIVITIES, "activities")
    _refuse_tasks_above_header(table)
    rows = _rows_by_id(table)
    columns = sort_columns(table, capacity_row, capacities)
    periods = Periods()
    with at(table.header.place):
        periods.read_header(table.cell(table.header, "duration"), of_durations=True)
        periods.read_header(table.cell(table.header, "release"), of_durations=False)
    lags = _links(table, rows, columns, periods)
    resources = Names(columns.capacities)
    activities = []
    for id, row in rows.items():
        with at(row.place):
            needs = _needs(row, columns, resources)
            activities.append(_activity(table, row, id, needs, lags[id], periods))
    places = {id: row.place for id, row in rows.items()}
    _refuse_total(activities, places)
    return Draft(columns.capacities, activities, places, columns.ignored)


def _without_capacity_row(table: Table) -> tuple[Table, Row]:
    found = [row for row in (*table.above, *table.rows) if _is_capacity_row(table, row)]
    if len(found) > 1:
        raise FormatError(f"a second capacity row; the first is at {found[0].place}", found[1].place)
    capacity_row = found[0] if found else Row("", [])
    return replace(table, rows=[row for row in table.rows if row is not capacity_row]), capacity_row


def _is_capacity_row(table: Table, row: Row) -> bool:
    """A task may be called "capacity" too, but it has a duration."""
    label = table.cell(row, "id") or table.cell(row, "name") or next(filter(None, row.cells))
    duration = table.cell(row, "duration")
    return header_key(label) in _CAPACITY_LABELS and (is_nothing(duration) or duration == label)


def _refuse_tasks_above_header(table: Table) -> None:
    for row in table.above:
        has_duration = as_number(split_unit(table.cell(row, "duration"))[0]) is not None
        id = table.cell(row, "id")
        if id and not id.endswith(":") and has_duration and len(row.cells) > 2:
            raise FormatError(
                "this looks like a task, but it is above the header; move or delete it", row.place
            )


def _rows_by_id(table: Table) -> dict[str, Row]:
    ids = [table.cell(row, "id") for row in table.rows]
    if all(re.fullmatch(r"\d+\.0+", id) for id in ids):  # numbers that were saved as floats
        ids = [id.partition(".")[0] for id in ids]
    rows: dict[str, Row] = {}
    for id, row in zip(ids, table.rows, strict=True):
        if not id or not table.cell(row, "duration"):
            lack = "duration (a milestone has 0)" if id else "id"
            first = id or next(filter(None, row.cells))
            cause = (
                f"the row of {shown(first)} has no {lack}; delete it if it is a heading, a total or a note"
            )
            raise FormatError(cause, row.place)
        if id in rows:
            raise FormatError(f"duplicate id {shown(id)}, also at {rows[id].place}", row.place, id)
        rows[id] = row
    return rows


def _links(
    table: Table, rows: dict[str, Row], columns: Columns, periods: Periods
) -> dict[str, dict[str, int]]:
    """Activity -> predecessor -> lag. Of a link that is stated twice, the longer lag holds."""
    links = Links(Names(rows, {id: table.cell(row, "name") for id, row in rows.items()}), periods)
    lags: dict[str, dict[str, int]] = {id: {} for id in rows}
    for what, sources in (("predecessor", columns.predecessors), ("successor", columns.successors)):
        for id, row in rows.items():
            with at(row.place):
                for other, lag in (link for c in sources for link in links.parse(row.cell(c), what)):
                    earlier, later = (other, id) if what == "predecessor" else (id, other)
                    lags[later][earlier] = max(lag, lags[later].get(earlier, 0))
    return lags


def _needs(row: Row, columns: Columns, resources: Names) -> dict[str, int]:
    amounts = [(name, cell) for name, column in columns.demands.items() if (cell := row.cell(column))]
    for column in columns.assignments:
        amounts += [(resources.find(name) or name, amount) for name, amount in assignments(row.cell(column))]
    needs = {}
    for name, amount in amounts:
        if name in needs:
            raise FormatError(f"the demand for {shown(name)} is given twice")
        if not is_nothing(amount):
            needs[name] = parse_whole(amount, f"the demand for {name!r}")
    return needs


def _activity(
    table: Table, row: Row, id: str, needs: dict[str, int], lags: dict[str, int], periods: Periods
) -> Activity:
    duration = periods.parse(table.cell(row, "duration"), f"the duration of {shown(id)}", is_duration=True)
    cell = table.cell(row, "release")
    release = 0 if is_nothing(cell) else periods.parse(cell, f"the release time of {shown(id)}")
    return Activity(id, duration, needs, release=release, lags=lags, name=table.cell(row, "name"))


def _refuse_total(activities: list[Activity], places: dict[str, str]) -> None:
    """Read as a task, a row of totals would become the longest one."""
    total = sum(activity.duration for activity in activities)
    for activity in activities:
        is_sum = total and 2 * activity.duration == total and not activity.after
        if is_sum and _TOTAL_LABELS & {header_key(activity.id), header_key(activity.name)}:
            raise FormatError("this is a row of totals, not a task; delete it", places[activity.id])
