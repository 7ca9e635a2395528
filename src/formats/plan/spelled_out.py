"""The calendars and availability of a project that came from no planner's file, in days."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction

from ...common.calendar import Calendar
from .model import Availability, Plan, SpecialDays, WorkCalendar
from .timeline import Timeline
from .translation import Translation


def spelled_out(translation: Translation) -> Plan:
    """The translation's plan, which must have a start, with what `plan_of` leaves out."""
    plan, project, timeline = translation.plan, translation.project, translation.timeline
    if plan.source.format or timeline.calendars or any(resource.availability for resource in plan.resources):
        return plan
    calendars = {
        name: WorkCalendar(plan.calendar.week, [*plan.calendar.exceptions, *_days_off(calendar, timeline)])
        for name, calendar in project.calendars.items()
    }
    own = {a.id: a.calendar for a in project.activities if a.calendar}
    tasks = [replace(task, calendar=own[task.id]) if task.id in own else task for task in plan.tasks]
    resources = [
        replace(r, availability=list(_periods(project.resources[r.name], changes, timeline)))
        if (changes := project.availability.get(r.name))
        else r
        for r in plan.resources
    ]
    return replace(plan, tasks=tasks, resources=resources, calendars=plan.calendars | calendars)


def _day(time: int, timeline: Timeline) -> date:
    return (timeline.start(max(time, 0)) or datetime.max).date()


def _days_off(calendar: Calendar, timeline: Timeline) -> Iterator[SpecialDays]:
    for begin, end in calendar.breaks:
        if end > 0:
            yield SpecialDays(_day(begin, timeline), _day(end - 1, timeline))


def _periods(units: int, changes: Mapping[int, int], timeline: Timeline) -> Iterator[Availability]:
    first = None
    for time, later in changes.items():
        day = _day(time, timeline)
        yield Availability(first, day - timedelta(1), Fraction(units))
        first, units = day, later
    yield Availability(first, None, Fraction(units))
