"""What the reading of a table took for granted, and the columns that it left out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors import shown
from ..headers import meaning
from ..plan import Options, Plan
from ..tables import Table
from .dates import days_between
from .dependencies import kinds_column
from .hierarchy import Hierarchy
from .spans import unit_of
from .timing import Timing


def notes_on_time(plan: Plan, table: Table, timing: Timing, options: Options) -> Iterator[str]:
    header = plan.roles.get("duration", "")
    if timing.by_dates:
        yield (
            "durations run from each start to its finish, both included; "
            "a task without predecessors keeps its start as a release"
        )
        return
    if not header:
        yield "durations are the PERT mean of three estimates: (optimistic + 4 x likely + pessimistic) / 6"
    elif (found := meaning(header)) and found.field == "effort" and "duration" not in options.columns:
        yield f"there is no column of durations, so {shown(header)} stands for them"
    if not plan.links and len({task.start for task in plan.tasks if not task.manual}) > 1:
        yield "the table has no links, and its own dates are no constraints, so nothing orders its tasks"
    if len(timing.weekdays) < 7 and _counts_weekends(plan):
        yield "the table's own dates run through weekends; give --workweek mon-sun if those are worked"


def _counts_weekends(plan: Plan) -> bool:
    dated = [(task.start, task.finish, task.duration.amount) for task in plan.tasks]
    five, seven = (
        sum(
            days_between(start, finish, range(week)) == days
            for start, finish, days in dated
            if start and finish
        )
        for week in (5, 7)
    )
    return seven > five


def unread_columns(
    plan: Plan, table: Table, timing: Timing, hierarchy: Hierarchy, options: Options
) -> set[int]:
    """The columns that have a field, but change nothing in this table."""
    tasks, kinds = plan.tasks, kinds_column(table)
    progress = bool(options.status_date or plan.status_date)
    read = {
        "start": timing.by_dates or any(task.manual or task.pinned for task in tasks),
        "finish": timing.by_dates,
        "active": not all(task.active for task in tasks),
        "mode": any(task.manual for task in tasks),
        "priority": any(task.pinned for task in tasks),
        "constraint": timing.has_constraints,
        "unit": any(unit_of(table.cell(row, "unit")) for row in table.rows),
        "link-type": kinds == table.roles.get("link-type"),
        "type": kinds == table.roles.get("type") or bool(hierarchy.flagged),
        "summary": bool(hierarchy.flagged),
        **dict.fromkeys(("lag", "max-lag"), bool(plan.links)),
        **dict.fromkeys(("from-node", "to-node"), bool(plan.links) and "predecessors" not in plan.roles),
        **dict.fromkeys(("calendar", "milestone", "unique-id"), False),
        **dict.fromkeys(("complete", "remaining", "status", "actual-start", "actual-finish"), progress),
        **{role: hierarchy.source == role for role in ("parent", "level", "wbs")},
    }
    return set(table.roles.values()) - {
        column for role, column in table.roles.items() if read.get(role, True)
    }


def ignored_columns(table: Table, columns: Iterable[int]) -> list[str]:
    headers = [(column, table.header.cell(column)) for column in sorted(columns)]
    names = [shown(header) if header else f"{column + 1} (no header)" for column, header in headers]
    if len(names) > 1:
        return [f"columns {', '.join(names)} were ignored"]
    return [f"column {name} was ignored" for name in names]
