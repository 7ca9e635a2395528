"""The tables of a plan, for spreadsheets."""

from __future__ import annotations

from .plan import Plan
from .tables import Cell, Table
from .text import effort


def schedule_sheet(plan: Plan) -> Table:
    """In the project's own order, so that its columns can be pasted beside the task table."""
    dates = ["start_date", "finish_date"] if plan.workdays else []
    details = ["float", "free_float", "critical_chain", "resources", "reason"]
    table: list[list[Cell]] = [["id", "name", "start", "finish", "duration", *dates, *details]]
    for id, row in plan.rows.items():
        cells: list[Cell] = [id, row.activity.name, row.start, row.finish, row.activity.duration]
        cells += row.dates or ()
        cells += plan.network.floats[id], plan.network.free_floats[id], "yes" if row.critical else "no"
        table.append([*cells, row.uses, plan.reason(plan.links.of(id))])
    return table


def workbook_sheets(plan: Plan) -> dict[str, Table]:
    sheets = {"Schedule": schedule_sheet(plan), "Critical chain": _chain(plan), "Summary": _summary(plan)}
    if plan.savings:
        sheets["One more unit"] = _savings(plan)
    return sheets


def _savings(plan: Plan) -> Table:
    table: list[list[Cell]] = [["resource", "capacity", "with one more"]]
    for saving in plan.savings:
        table.append([saving.resource, saving.capacity, saving.outcome(plan.periods)])
    return table


def _chain(plan: Plan) -> Table:
    table: list[list[Cell]] = [["id", "name", "start", "finish", "reason"]]
    for link in plan.chain:
        row = plan.rows[link.activity]
        table.append([row.id, row.activity.name, *(row.dates or (row.start, row.finish)), plan.reason(link)])
    return table


def _summary(plan: Plan) -> Table:
    result = plan.result
    table: list[list[Cell]] = [
        ["item", "value"],
        ["status", str(result.status)],
        ["makespan", result.makespan],
        ["lower_bound", result.lower_bound],
    ]
    if plan.dates:
        table += ["start_date", plan.dates[0]], ["finish_date", plan.dates[1]]
    if spent := effort(result):
        table.append(["search", spent])
    return table
