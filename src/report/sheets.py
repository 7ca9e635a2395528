"""The tables of a plan, for spreadsheets."""

from __future__ import annotations

from . import sentences
from .columns import number_cell, schedule_sheet
from .plan import Plan
from .tables import Cell, Table
from .text import effort


def workbook_sheets(plan: Plan) -> dict[str, Table]:
    sheets = {"Schedule": schedule_sheet(plan), "Critical chain": _chain(plan), "Summary": _summary(plan)}
    others = {"One more unit": _savings(plan), "Moved": _shifts(plan), "Notes": _notes(plan)}
    return sheets | {title: table for title, table in others.items() if len(table) > 1}


def _savings(plan: Plan) -> Table:
    table: list[list[Cell]] = [["resource", "capacity", "with one more"]]
    for saving in plan.savings:
        lifted = "" if saving.enough is None else f"{saving.step()}: "
        table.append([saving.resource, number_cell(saving.units), lifted + sentences.outcome(plan, saving)])
    return table


def _chain(plan: Plan) -> Table:
    table: list[list[Cell]] = [["id", "name", "start", "finish", "reason"]]
    terms = plan.terms
    for link in plan.chain:
        row = plan.rows[link.activity]
        times = [number_cell(terms.amount(0, time)) for time in (row.timing.start, row.timing.finish)]
        table.append(
            [row.id, row.task.name, *(row.dates(terms.timed) if terms.dated else times), terms.reason(link)]
        )
    return table


def _shifts(plan: Plan) -> Table:
    table: list[list[Cell]] = [
        ["id", "name", "what", "in the file", "now", f"{plan.terms.units_name} later", "reason"]
    ]
    for id, shift in plan.shifts.items():
        moved: list[Cell] = [shift.point, shift.was, shift.now, number_cell(shift.amount)]
        table.append([id, plan.rows[id].task.name, *moved, plan.reason(id)])
    return table


def _notes(plan: Plan) -> Table:
    return [["how the file was read"], *([note] for note in plan.notes)]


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
    if plan.from_file:
        table.append(["working_days", number_cell(plan.working_days)])
    table += [["budget", sentence] for sentence in sentences.budgets(plan)]
    if plan.file.title:
        table.append(["title", plan.file.title])
    return table + [["late", f"{row.task.label} {sentences.lateness(plan, row)}"] for row in plan.late]
