"""Dates that lost their format, so that the table has a spreadsheet's count of days, such as 46447."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta

from ..plan.model import Plan, Span, When
from ..plan.words import figure
from .dates import from_serial

_NEAR = 3653  # days from the project's start
_SHORT = ("minutes", "seconds")  # so many of these are an ordinary time from the start


def settle_serials(plan: Plan, start: date | None) -> None:
    """A limit is such a date if that lies near the start, while all the work together is far shorter than
    so long a time. Where that cannot be told, it stays a time from the start, with a note."""
    work = sum(task.duration.amount for task in plan.tasks)
    notes: dict[bool, str] = {}

    def settled(when: When | None) -> When | None:
        if not (isinstance(when, Span) and when.amount > 2 * work):
            return when
        if not (day := from_serial(str(int(when.amount)))):
            return when
        number = figure(when.amount)
        if not start or when.unit in _SHORT or abs(day.toordinal() - start.toordinal()) > _NEAR:
            cause = f"numbers such as {number} were read as {when.unit} from the start"
            notes.setdefault(False, f"{cause}; if they are a spreadsheet's dates, write them as {day}")
            return when
        notes.setdefault(True, f"numbers such as {number} were read as a spreadsheet's dates: that is {day}")
        minutes = round(when.amount % 1 * 24 * 60)
        return datetime.combine(day, time()) + timedelta(minutes=minutes) if minutes else day

    for task in plan.tasks:
        task.deadline = settled(task.deadline)
        task.constraints = [stated._replace(when=settled(stated.when)) for stated in task.constraints]
    plan.notes += notes.values()
