"""The tables of a plan, for spreadsheets."""

from __future__ import annotations

from . import sentences
from .columns import number_cell, schedule_sheet
from .layout import Layout
from .tables import Cell, Table
from .text import effort


def workbook_sheets(layout: Layout) -> dict[str, Table]:
    sheets = {
        "Schedule": schedule_sheet(layout),
        "Critical chain": _chain(layout),
        "Summary": _summary(layout),
    }
    others = {"One more unit": _savings(layout), "Moved": _shifts(layout), "Notes": _notes(layout)}
    return sheets | {title: table for title, table in others.items() if len(table) > 1}


def _savings(layout: Layout) -> Table:
    table: list[list[Cell]] = [["resource", "capacity", "with one more"]]
    for saving in layout.savings:
        lifted = "" if saving.enough is None else f"{saving.step()}: "
        table.append([saving.resource, number_cell(saving.units), lifted + sentences.outcome(layout, saving)])
    return table


def _chain(layout: Layout) -> Table:
    table: list[list[Cell]] = [["id", "name", "start", "finish", "reason"]]
    terms = layout.terms
    for link in layout.chain:
        row = layout.rows[link.activity]
        times = [number_cell(terms.amount(0, time)) for time in (row.timing.start, row.timing.finish)]
        table.append(
            [row.id, row.task.name, *(row.dates(terms.timed) if terms.dated else times), terms.reason(link)]
        )
    return table


def _shifts(layout: Layout) -> Table:
    table: list[list[Cell]] = [
        ["id", "name", "what", "in the file", "now", f"{layout.terms.units_name} later", "reason"]
    ]
    for id, shift in layout.shifts.items():
        moved: list[Cell] = [shift.point, shift.was, shift.now, number_cell(shift.amount)]
        table.append([id, layout.rows[id].task.name, *moved, layout.reason(id)])
    return table


def _notes(layout: Layout) -> Table:
    return [["how the file was read"], *([note] for note in layout.notes)]


def _summary(layout: Layout) -> Table:
    result = layout.result
    table: list[list[Cell]] = [
        ["item", "value"],
        ["status", str(result.status)],
        ["makespan", result.makespan],
        ["lower_bound", result.lower_bound],
    ]
    if layout.dates:
        table += ["start_date", layout.dates[0]], ["finish_date", layout.dates[1]]
    if spent := effort(result):
        table.append(["search", spent])
    if layout.from_file:
        table.append(["working_days", number_cell(layout.working_days)])
    table += [["budget", sentence] for sentence in sentences.budgets(layout)]
    if layout.file.title:
        table.append(["title", layout.file.title])
    return table + [["late", f"{row.task.label} {sentences.lateness(layout, row)}"] for row in layout.late]
