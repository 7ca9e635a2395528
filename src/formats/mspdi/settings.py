"""Puts the plan's calendars and capacities into a document that has others, as it has after an option."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element

from ..plan.model import DAY, Hours, Plan, Resource, SpecialDays, Week, WorkCalendar
from ..plan.worktime import WorkingTime
from .calendars import Calendars
from .document import rows
from .editing import add, append, child, drop, put
from .fields import NO_DATE, YEARS, amount, integer, text
from .resources import availability_of, resource_rows

END_OF_DAY = time(23, 59)

_FIRST_DAY, _LAST_DAY = date(YEARS[0], 1, 1), date(YEARS[-1], 12, 31)
_FOR_EVER = datetime(2149, 12, 31, 23, 59)


def state_calendars(root: Element, plan: Plan) -> None:
    """The project's comes first, since the others may inherit what it gains."""
    calendars = Calendars(root)
    own = calendars.project_uid
    if own is None:
        own = new_calendar(root, max(calendars.elements, default=0) + 1, "Standard")
        put(root, CalendarUID=own)
    _state_all(root, {own: plan.calendar})
    named = {uid: plan.calendars[name] for uid, name in calendars.names.items() if name in plan.calendars}
    _state_all(root, named)
    _state_all(root, dict(_own_calendars(root, plan, own)))


def state_capacities(root: Element, plan: Plan) -> None:
    for row, resource in _paired(root, plan):
        if resource.capacity is not None and resource.capacity != amount(row, "MaxUnits", 1):
            put(row, MaxUnits=resource.capacity)
        if resource.availability != availability_of(row):
            drop(row, map(row.find, ("AvailableFrom", "AvailableTo", "AvailabilityPeriods")))
            _add_availability(row, resource)


def new_calendar(root: Element, uid: int, name: str, base: int = -1) -> int:
    add(
        child(root, "Calendars"),
        "Calendar",
        UID=uid,
        Name=name,
        IsBaseCalendar=base < 0,
        BaseCalendarUID=base,
    )
    return uid


def _paired(root: Element, plan: Plan) -> Iterator[tuple[Element, Resource]]:
    elements = resource_rows(root)
    return ((elements[int(r.uid)], r) for r in plan.resources if r.kind == "work")


def _add_availability(row: Element, resource: Resource) -> None:
    periods = add(row, "AvailabilityPeriods") if resource.availability else row
    for first, last, units in resource.availability:
        since, until = _at(first or NO_DATE, time()), _at(last or _FOR_EVER, END_OF_DAY)
        add(periods, "AvailabilityPeriod", AvailableFrom=since, AvailableTo=until, AvailableUnits=units)


def _at(when: date, otherwise: time) -> datetime:
    return when if isinstance(when, datetime) else datetime.combine(when, otherwise)


def _own_calendars(root: Element, plan: Plan, project: int) -> Iterator[tuple[int, WorkCalendar]]:
    """For each resource that is away. One that shares its calendar gets a new one, derived from that."""
    elements = Calendars(root).elements
    users = Counter(integer(row, "CalendarUID", -1) for row in rows(root, "Resource") + rows(root, "Task"))
    for count, (row, resource) in enumerate(_paired(root, plan), max(elements) + 1):
        if resource.away:
            uid = integer(row, "CalendarUID", -1)
            if uid not in elements or users[uid] > 1 or integer(elements[uid], "BaseCalendarUID", -1) < 0:
                uid = new_calendar(root, count, resource.name, uid if uid in elements else project)
                put(row, CalendarUID=uid)
            usual = plan.calendars.get(resource.calendar or "", plan.calendar)
            yield uid, WorkCalendar(usual.week, usual.exceptions + resource.away)


def _state_all(root: Element, wanted: dict[int, WorkCalendar]) -> None:
    calendars = Calendars(root)
    for uid, calendar in wanted.items():
        element, present = calendars.elements[uid], calendars.used[calendars.name(uid)]
        unstated = integer(element, "BaseCalendarUID", -1) < 0 and not rows(element, "WeekDay")
        if calendar.week != present.week or unstated:
            _state_week(element, calendar.week)
        if calendar.exceptions != present.exceptions:
            _add_exceptions(element, _differences(calendar, WorkCalendar(calendar.week, present.exceptions)))


def _state_week(calendar: Element, week: Week) -> None:
    days = child(calendar, "WeekDays")
    exceptions = [row for row in days if not integer(row, "DayType")]
    days[:] = []
    for code in range(1, 8):
        hours = week[(code - 2) % 7]
        _add_hours(add(days, "WeekDay", DayType=code, DayWorking=bool(hours)), hours)
    days.extend(exceptions)


def _differences(wanted: WorkCalendar, present: WorkCalendar) -> list[SpecialDays]:
    """Runs of days. They leave out the days that are right already, as MS Project takes no overlaps."""
    goal, now = WorkingTime.of(wanted), WorkingTime.of(present)
    known = set(present.exceptions)
    names = {
        day: special.name
        for special in wanted.exceptions
        if special not in known
        for day in range(
            max(special.first, _FIRST_DAY).toordinal(), min(special.last, _LAST_DAY).toordinal() + 1
        )
    }
    runs: list[SpecialDays] = []
    for day in map(date.fromordinal, sorted(names)):
        if (hours := goal.hours(day)) != now.hours(day):
            joins = runs and runs[-1].last == day - timedelta(1) and runs[-1].hours == hours
            run = runs.pop() if joins else SpecialDays(day, day, hours, name=names[day.toordinal()])
            runs.append(run._replace(last=day))
    return runs


def _add_exceptions(calendar: Element, runs: list[SpecialDays]) -> None:
    """In the way that the calendar has them: as Project 2003 lists them, as later versions do, or both."""
    old = any(text(row, "DayType") == "0" for row in rows(calendar, "WeekDay"))
    new = not old or bool(rows(calendar, "Exception"))
    for first, last, hours, _, name in runs:
        period = {"FromDate": _at(first, time()), "ToDate": _at(last, END_OF_DAY)}
        if old:
            row = add(child(calendar, "WeekDays"), "WeekDay", DayType=0, DayWorking=bool(hours))
            add(row, "TimePeriod", **period)
            _add_hours(row, hours)
        if new:
            row = add(child(calendar, "Exceptions"), "Exception", EnteredByOccurrences=0)
            add(row, "TimePeriod", **period)
            days = (last - first).days + 1
            append(row, Occurrences=days, Name=name or "Days off", Type=1, DayWorking=bool(hours))
            _add_hours(row, hours)


def _add_hours(day: Element, hours: Hours) -> None:
    times = add(day, "WorkingTimes") if hours else day
    for begin, end in hours:
        add(times, "WorkingTime", FromTime=_clock(begin), ToTime=_clock(end))


def _clock(seconds: int) -> str:
    return (datetime.min + timedelta(seconds=seconds % DAY)).time().isoformat()
