"""One task table as a plan."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from fractions import Fraction

from ..cells import Names, as_number, fold, is_nothing
from ..errors import Faults, listed, shown
from ..plan.model import OFFICE_HOURS, Constraint, Plan, Rule, Source, WorkCalendar
from ..plan.options import Options
from ..plan.words import option
from ..tables import Row, Table
from .arrows import NOTE, arrow_links
from .citations import read_citations
from .columns import ColumnSorter
from .dependencies import dependencies
from .heading import Heading
from .mode_rows import without_further_modes
from .notes import ignored_columns, notes_on_time, unread_columns
from .resources import Resources, capacities_beside
from .rows import sort_rows
from .serials import settle_serials
from .shares import as_share
from .tasks import TaskRows, labels_of
from .timing import Timing

_STANDARD = {"standard", "default", "project"}


def plan_of_table(whole: Table, options: Options, sheets: dict[str, list[Row]]) -> Plan:
    """`sheets` are the first rows of the workbook's other sheets, by their titles."""
    plan, faults = Plan(source=Source("table")), Faults()
    rows = sort_rows(whole, faults)
    beside = {"": rows.below, **sheets}
    columns = ColumnSorter(
        rows, labels_of(rows.table), _with_capacities(options, rows.table, beside), faults
    ).sort()
    table = replace(rows.table, roles={"id": rows.table.roles["id"], **columns.roles})
    heading = Heading(table.above)
    timing = Timing(table, columns.rules, options, bool(options.status_date or heading.status))
    table, further = without_further_modes(table, columns, faults)
    tasks = TaskRows(table, further, rows.table.roles.get("predecessors"), faults)
    cited, cite = read_citations(table, tasks.labels, columns.links, options.links_cite, faults)
    if further and cite.startswith("row number"):
        faults.add("links cite row numbers, but some rows are further modes of a task; add an ID column")
    links = dependencies(table, tasks.ids, columns.links, cited, timing, faults)
    if not columns.links and (links := arrow_links(table, tasks.ids)):
        plan.notes.append(NOTE)
    resources = Resources(table, columns, options, faults)
    hierarchy = tasks.fill(plan, timing, resources, links)
    for title, others in beside.items():
        if not resources.read_beside(others, plan.tasks) and title:
            plan.ignored.append(f"sheet {shown(title)} was ignored")
    _refuse_calendars(table, faults)
    with faults.at(""):
        plan.title, plan.start, plan.status_date = heading.read(timing.dates, options)
    faults.refuse()
    plan.resources = list(resources.by_name.values())
    several = {f"{what}s": column for column, what in reversed(columns.links.items())}
    roles = table.roles | several | dict(zip(["resources"], columns.names, strict=False))
    plan.roles = {role: tasks.headers[column] for role, column in roles.items() if table.header.cell(column)}
    plan.notes += [*rows.notes, *columns.notes, *(resources.doubts() if options.capacities else ())]
    if cite not in ("id", "name"):
        plan.notes.append(f"links cite each task's {cite}")
    _settle_time(plan, table, timing, options)
    plan.notes += notes_on_time(plan, table, timing, options)
    unread = unread_columns(plan, table, timing, hierarchy, options)
    unread -= {table.roles["mode"]} if further else set()
    plan.ignored[:0] = ignored_columns(table, {*columns.skipped, *unread})
    return plan


def _with_capacities(options: Options, table: Table, beside: dict[str, list[Row]]) -> Options:
    """A column is a resource's too if a table beside this one gives it a capacity."""
    headers = Names(filter(None, table.header.cells))
    stated = [item for rows in beside.values() for item in capacities_beside(rows).items()]
    known = {name: Fraction(0) for name, cell in stated if headers.find(name) and as_share(cell) is not None}
    return replace(options, capacities=known | dict(options.capacities))


def _refuse_calendars(table: Table, faults: Faults) -> None:
    cells = {fold(table.cell(row, "calendar")) for row in table.rows}
    named = sorted(cell for cell in cells - _STANDARD if not is_nothing(cell) and as_number(cell) is None)
    if named and len(cells) > 1:
        ignore = option("--column", f"ignore={table.header.cell(table.roles['calendar'])}")
        faults.add(
            f"tasks have calendars of their own, {listed(named)}, whose hours a table cannot give; "
            f"save the plan as MS Project XML, or give {ignore}",
            table.header.place,
        )


def _settle_time(plan: Plan, table: Table, timing: Timing, options: Options) -> None:
    starts: list[date] = [task.start for task in plan.tasks if task.start and task.active]
    header = plan.roles.get("start", "")
    unread = any(task.start is None and not is_nothing(task.cells.get(header, "")) for task in plan.tasks)
    if starts and not unread and not (plan.start or options.start_date):
        plan.start = min(starts, key=lambda start: start.isoformat())
        plan.notes.append(
            f"the project starts on {plan.start:%Y-%m-%d}, the first date under {shown(header)}"
        )
    settle_serials(plan, options.start_date or plan.start)
    if timing.seven_days and not options.workweek:
        plan.calendar = WorkCalendar((OFFICE_HOURS,) * 7)
        plan.notes.append("the table counts calendar days, so every day of the week is a working day")
    if timing.by_dates:
        placed = {link.target for link in plan.links} | {task.parent for task in plan.tasks}
        for task in plan.tasks:
            if task.start and task.id not in placed:
                task.constraints.append(Constraint(Rule.START_NO_EARLIER, task.start))
