"""A file's tasks, and the outline that their levels make."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...common.values import MAX_ACTIVITIES
from ..errors import Faults, FormatError, at, check_limit
from ..plan.model import Constraint, Rule, Task
from .calendars import Calendars
from .document import rows
from .fields import RULES, Lengths, amount, choice, flag, integer, moment, seconds, text, unit

MAX_ROWS = 3 * MAX_ACTIVITIES  # summaries and inactive tasks count too

_FIXED_IN_TIME = 1000  # as a priority


class Row(NamedTuple):
    task: Task
    element: Element


def task_rows(root: Element) -> dict[int, Element]:
    """By UID and in the order of their IDs, without empty rows."""
    listed = rows(root, "Task")
    check_limit(len(listed), MAX_ROWS, "task rows")
    found: dict[int, Element] = {}
    numbers = {}
    for position, row in enumerate(listed, 1):
        with at(f"task row {position}"):
            if flag(row, "IsNull"):
                continue
            if not text(row, "UID"):
                raise FormatError("the task has no <UID>")
            uid = integer(row, "UID")
            if found.setdefault(uid, row) is not row:
                raise FormatError(f"two tasks have the UID {uid}")
            numbers[uid] = integer(row, "ID", -1)
    if min(numbers.values(), default=0) < 0 or len(set(numbers.values())) < len(numbers):
        return found
    return {uid: found[uid] for uid in sorted(found, key=numbers.__getitem__)}


def is_project_summary(uid: int, row: Element) -> bool:
    """The row that MS Project adds above all the others."""
    return uid == 0 and integer(row, "OutlineLevel", not flag(row, "Summary")) == 0


def outlined(elements: Mapping[int, Element], ids: Mapping[int, str], faults: Faults) -> dict[int, Row]:
    """A task for each row, with its id, name and parent so far. Its id is its ID, unless `ids` has one."""
    numbers = {uid: ids.get(uid) or text(row, "ID") for uid, row in elements.items()}
    if len(set(numbers.values()) - {""}) < len(numbers):
        numbers = {uid: str(uid) for uid in elements}
    found = {}
    above: list[tuple[int, str]] = []
    for uid, row in elements.items():
        task = Task(numbers[uid], text(row, "Name"), uid=str(uid), place=f"task {numbers[uid]}")
        with faults.at(task.place):
            whole = is_project_summary(uid, row)
            if whole and not (moment(row, "Deadline") and len(elements) > 1):
                continue
            level = -1 if whole else integer(row, "OutlineLevel", text(row, "OutlineNumber").count(".") + 1)
            while above and above[-1][0] >= level:
                above.pop()
            task.parent = above[-1][1] if above else None
            if not flag(row, "ExternalTask"):
                above.append((level, task.id))
            found[uid] = Row(task, row)
    return found


def fill(row: Row, calendars: Calendars, lengths: Lengths, usual: tuple[str, bool]) -> None:
    """Everything that a task's own element says, but its links."""
    task, element = row
    task.start, task.finish = moment(element, "Start"), moment(element, "Finish")
    task.active, task.manual = flag(element, "Active", True), flag(element, "Manual")
    task.pinned = integer(element, "Priority") == _FIXED_IN_TIME
    task.deadline = moment(element, "Deadline")
    if rule := choice(element, "ConstraintType", {-1: None} | RULES, 0):
        when = None if rule is Rule.AS_LATE_AS_POSSIBLE else moment(element, "ConstraintDate")
        task.constraints.append(Constraint(rule, when))
    task.calendar = calendars.cited_by(element)
    task.ignores_resource_calendars = task.calendar is not None and flag(element, "IgnoreResourceCalendar")
    shown_in = unit(element, "DurationFormat", usual)
    task.duration = lengths.span(stated_duration(element) or 0, *shown_in)
    if percent := amount(element, "PercentComplete"):
        task.complete = min(percent / 100, Fraction(1))
    task.actual_start, task.actual_finish = moment(element, "ActualStart"), moment(element, "ActualFinish")
    if (task.complete or task.actual_start) and (left := seconds(element, "RemainingDuration")) is not None:
        task.remaining = lengths.span(left, *shown_in)


def stated_duration(element: Element) -> int | None:
    stated = seconds(element, "Duration")
    return seconds(element, "ManualDuration") if stated is None else stated
