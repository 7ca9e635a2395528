"""A planner's task table, from CSV, TSV or a workbook, as a plan."""

from __future__ import annotations

from ..cells import fold
from ..errors import FormatError, listed, shown
from ..headers import FIELDS, OTHER, meaning
from ..plan import Options, Plan
from ..tables import Row, Table, csv_table
from ..workbook import read_sheets
from .dates import readings
from .reader import plan_of_table

_RESULT_HEADER = ["id", "name", "start", "finish", "duration"]
_NO_HEADER = (
    "no header row found: a task table needs a column 'id' (or 'name') and a column 'duration', as in "
    "id,name,duration,predecessors; --column duration=HEADER names one that is called otherwise"
)


def parse_task_csv(text: str, options: Options) -> Plan:
    table = csv_table(text, "duration", given=_given(options))
    if table is None or not _certainty(table):
        first_line = text.lstrip().partition("\n")[0]
        raise FormatError(f"{_NO_HEADER}; the file begins with {shown(first_line)}")
    return _plan(table, options, {})


def parse_task_workbook(data: bytes, options: Options) -> Plan:
    sheets = read_sheets(data, "duration", _given(options))
    best = max((_certainty(sheet.table) for sheet in sheets if sheet.table), default=0)
    tables = {s.title: s.table for s in sheets if s.table and _certainty(s.table) == best}
    if not best:
        raise FormatError(f"{_NO_HEADER}; no visible sheet has them")
    if len(tables) > 1:
        raise FormatError(f"the sheets {listed(tables)} each hold a task table; hide or delete all but one")
    beside = {sheet.title: sheet.head for sheet in sheets if sheet.title not in tables}
    return _plan(next(iter(tables.values())), options, beside)


def _given(options: Options) -> dict[str, str]:
    if unknown := [field for field in options.columns if field not in FIELDS]:
        raise FormatError(
            f"--column has the unknown field {listed(unknown)}; choose from {', '.join(FIELDS)}"
        )
    given = {field: headers[0] for field, headers in options.columns.items() if field != OTHER}
    return given | {f"{OTHER} {k}": header for k, header in enumerate(options.columns.get(OTHER, ()))}


def _certainty(table: Table) -> int:
    """2 with durations, 1 where effort or dates must stand in for them, and 0 if nothing can."""
    if "duration" not in table.roles and "likely" not in table.roles:
        return int(any(readings(table.cell(row, "finish")) for row in table.rows))
    found = meaning(table.header.cell(table.roles.get("duration")))
    return 1 if found and found.field == "effort" else 2


def _plan(table: Table, options: Options, beside: dict[str, list[Row]]) -> Plan:
    headers = table.header.cells
    if "predecessors" not in table.roles and headers[:5] == _RESULT_HEADER and "critical_chain" in headers:
        raise FormatError("this is a result, not a project")
    known = set(map(fold, headers))
    if missing := [name for names in options.columns.values() for name in names if fold(name) not in known]:
        cause = f"--column names {listed(missing)}, but the columns are {listed(filter(None, headers))}"
        raise FormatError(cause, table.header.place)
    return plan_of_table(table, options, beside)
